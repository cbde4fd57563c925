
; Bit operators work in two's complement, and @WIDTH@ bits hold every value that they meet here.
; A shift by a count outside 0 to 63 gives 0.
(define-fun @NAME@/bits ((x Int)) (_ BitVec @WIDTH@) ((_ int2bv @WIDTH@) x))
(define-fun @NAME@/integer ((x (_ BitVec @WIDTH@))) Int
  (ite (bvslt x (_ bv0 @WIDTH@)) (- (- (bv2nat (bvnot x))) 1) (bv2nat x)))
(define-fun @NAME@/complement ((x Int)) Int (- (- x) 1))
(define-fun @NAME@/and ((x Int) (y Int)) Int
  (@NAME@/integer (bvand (@NAME@/bits x) (@NAME@/bits y))))
(define-fun @NAME@/xor ((x Int) (y Int)) Int
  (@NAME@/integer (bvxor (@NAME@/bits x) (@NAME@/bits y))))
(define-fun @NAME@/or ((x Int) (y Int)) Int
  (@NAME@/integer (bvor (@NAME@/bits x) (@NAME@/bits y))))
(define-fun @NAME@/shift_left ((x Int) (n Int)) Int
  (ite (<= 0 n 63) (@NAME@/integer (bvshl (@NAME@/bits x) (@NAME@/bits n))) 0))
(define-fun @NAME@/shift_right ((x Int) (n Int)) Int
  (ite (<= 0 n 63) (@NAME@/integer (bvashr (@NAME@/bits x) (@NAME@/bits n))) 0))
