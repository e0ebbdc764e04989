-- Starts `gramprove lsp` for Constraint Grammars, and adds :GramproveWhy. For Neovim 0.7 or later.

local client_id

local function attach(event)
  local client = client_id and vim.lsp.get_client_by_id(client_id)
  if not client then
    -- Later versions have only `start`, and earlier ones only `start_client`.
    local start = vim.lsp.start or vim.lsp.start_client
    client_id = start({ name = "gramprove", cmd = { "gramprove", "lsp" } })
  end
  if client_id then
    vim.lsp.buf_attach_client(event.buf, client_id)
  end
  if vim.lsp.inlay_hint then
    vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
  end
end

local function show(failure, answer)
  local lines = vim.split(failure and failure.message or answer, "\n")
  vim.cmd("new")
  vim.bo.buftype, vim.bo.bufhidden, vim.bo.modeline = "nofile", "wipe", false
  vim.api.nvim_buf_set_lines(0, 0, -1, false, lines)
end

local function why(command)
  local client = client_id and vim.lsp.get_client_by_id(client_id)
  local place = vim.lsp.util.make_position_params(0, client and client.offset_encoding or "utf-16")
  local request = { command = "gramprove.why", arguments = { place, command.args } }
  vim.lsp.buf_request(0, "workspace/executeCommand", request, show)
end

local files = { "BufRead", "BufNewFile" }
vim.api.nvim_create_autocmd(files, { pattern = { "*.cg3", "*.rlx" }, command = "set filetype=cg3" })
vim.api.nvim_create_autocmd("FileType", { pattern = "cg3", callback = attach })
vim.api.nvim_create_user_command("GramproveWhy", why, { nargs = 1 })
