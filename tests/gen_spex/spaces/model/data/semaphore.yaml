spex: 1
name: semaphore
constants: {most: 500}
state: {permits: unsigned = 2}
invariant: permits <= most
operations:
  acquire: {requires: permits > 0, model: permits -= 1;}
  try_acquire: {returns: bool, model: if (permits == 0) return false; permits -= 1; return true;}
  release: {model: if (permits < most) permits += 1;}
  drain: {returns: unsigned, model: let all = permits; permits = 0; return all;}
