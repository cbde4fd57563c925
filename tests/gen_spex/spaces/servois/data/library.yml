# A lending library, in the format of Servois.
name: library
preamble: |
  (declare-sort Book 0)
  (define-fun take ((s (Set Book)) (b Book)) (Set Book) (set.minus s (set.singleton b)))
state:
  - {name: shelf, type: (Set Book)}
  - {name: reader, type: (Array Book Int)}
states_equal:
  definition: (and (= shelf_1 shelf_2) (= reader_1 reader_2))
methods:
  - name: lend
    args: [{name: book, type: Book}, {name: card, type: Int}]
    return: [{name: done, type: Bool}]
    requires: (> card 0)
    ensures: |
      (ite (set.member book shelf)
           (and done (= shelf_new (take shelf book)) (= reader_new (store reader book card)))
           (and (not done) (= shelf_new shelf) (= reader_new reader)))
  - name: shelve
    args: [{name: book, type: Book}]
    return: []
    requires: true
    ensures: (and (= shelf_new (insert $1 shelf)) (= reader_new reader))
  - name: holder
    args: [{name: book, type: Book}]
    return: [{name: card, type: Int}]
    requires: (not (member book shelf))
    ensures: (and (= card (select reader book)) (= shelf_new shelf) (= reader_new reader))
