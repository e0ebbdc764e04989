-- Works on the open grammar as a user would, and writes down what Neovim shows.

local seen = {}

local function wait(condition)
  assert(vim.wait(60000, condition, 20), debug.traceback("waited in vain"))
end

local function lines()
  return table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\n")
end

local function session()
  wait(function() return #vim.diagnostic.get(0) == 1 end)
  local failure = vim.diagnostic.get(0)[1]
  seen.diagnostic = { failure.lnum + 1, failure.message }

  vim.fn.search("The long walk")
  vim.lsp.buf.hover()
  wait(function() return #vim.api.nvim_list_wins() == 2 end)
  local float = vim.api.nvim_list_wins()[2]
  local shown = vim.api.nvim_buf_get_lines(vim.api.nvim_win_get_buf(float), 0, -1, false)
  seen.hover = table.concat(shown, "\n")
  vim.api.nvim_win_close(float, true)

  vim.cmd([[%s/(\*) - Adj/Noun/]])
  wait(function() return #vim.diagnostic.get(0) == 0 end)

  vim.fn.search([[-1C \zsModal]])
  vim.lsp.buf.rename("Módal")
  wait(function() return lines():find("Módal") ~= nil end)
  seen.text = lines()

  vim.cmd("GramproveWhy The can run.")
  wait(function() return vim.bo.buftype == "nofile" end)
  seen.why = lines()
end

local is_done, fault = pcall(session)
seen.fault = not is_done and fault or nil
vim.fn.writefile({ vim.fn.json_encode(seen) }, "seen.json")
vim.cmd("qall!")
