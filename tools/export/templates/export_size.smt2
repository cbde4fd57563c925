
; A run of bytes is an integer too, with 0 for the empty run. This is its size().
(declare-fun @NAME@/size (Int) Int)
