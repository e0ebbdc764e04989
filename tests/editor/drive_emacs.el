;;; Works on a grammar as a user would, and writes down what Emacs shows.  -*- lexical-binding: t -*-

(require 'cg)
(require 'json)

(defun wait-for (condition)
  (let ((deadline (+ (float-time) 60)))
    (while (not (funcall condition))
      (when (> (float-time) deadline)
        (error "Waited in vain for %S" condition))
      (accept-process-output nil 0.05))))

(defun settle ()
  "Do what Emacs would do when idle, which in batch mode it never is."
  (eglot--signal-textDocument/didChange)
  (flymake-start))

(let (diagnostic hover)
  (find-file "apertium-eng.eng.rlx")
  (run-hooks 'post-command-hook)
  (wait-for #'eglot-current-server)
  (settle)
  (wait-for #'flymake-diagnostics)
  (let ((failure (car (flymake-diagnostics))))
    (setq diagnostic (vector (line-number-at-pos (flymake-diagnostic-beg failure))
                             (flymake-diagnostic-text failure))))

  (search-forward "The long")
  (switch-to-buffer (current-buffer))
  (eglot-hover-eldoc-function (lambda (text &rest _) (setq hover text)))
  (wait-for (lambda () hover))

  (goto-char (point-min))
  (search-forward "(*) - Adj")
  (replace-match "Noun" t)
  (settle)
  (wait-for (lambda () (not (flymake-diagnostics))))

  (search-forward "-1C Mo")
  (eglot-rename "Módal")
  (gramprove-why "The can run.")

  (let ((seen (list :diagnostic diagnostic :hover hover :text (buffer-string)
                    :why (with-current-buffer "*gramprove why*" (buffer-string))))
        (coding-system-for-write 'utf-8))
    (write-region (json-encode seen) nil "seen.json"))
  (eglot-shutdown (eglot-current-server)))
