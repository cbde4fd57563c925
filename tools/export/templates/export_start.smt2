; When the operations of @NAME@ @RELATION@. Written by `spex export --format smt2`.
; Where @NAME@.A.B holds, a call of A @MEANING@.
@LABELS@
(set-logic ALL)
