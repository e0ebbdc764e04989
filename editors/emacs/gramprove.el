;;; gramprove.el --- gramprove's language server in cg-mode  -*- lexical-binding: t -*-

;;; Commentary:

;; Starts `gramprove lsp' through Eglot, and adds `gramprove-why'.

;;; Code:

(require 'eglot)

(add-to-list 'eglot-server-programs '(cg-mode "gramprove" "lsp"))
(add-hook 'cg-mode-hook #'eglot-ensure)

(defun gramprove-why (sentence)
  "Say why the rule at point fires on SENTENCE, or does not.
Outside a rule, say what happens to each word."
  (interactive "sSentence: ")
  (let* ((server (or (eglot-current-server) (user-error "Eglot is not running here")))
         (arguments (vector (eglot--TextDocumentPositionParams) sentence))
         (answer (progn
                   (eglot--signal-textDocument/didChange)
                   (jsonrpc-request server :workspace/executeCommand
                                    (list :command "gramprove.why" :arguments arguments)
                                    :timeout 120))))
    (with-output-to-temp-buffer "*gramprove why*"
      (princ answer))))

(provide 'gramprove)
;;; gramprove.el ends here
