spex: 1
name: account
state: {balance: long}
invariant: balance >= 0
operations:
  deposit: {args: {n: int}, requires: n > 0, model: balance += n;}
  withdraw:
    args: {n: int}
    returns: bool
    requires: n > 0
    model: if (n > balance) return false; balance -= n; return true;
  read: {returns: long, model: return balance;}
  halve: {model: balance = balance / 2;}
