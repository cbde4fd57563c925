spex: 1
name: flag
state: {on: bool}
implementation: {type: int, create: "0"}
operations:
  raise: {model: on = true;, call: self = 1}
