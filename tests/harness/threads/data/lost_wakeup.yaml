spex: 1
name: lost_wakeup
state: {items: seq<int>}
implementation: {include: [lost_wakeup.h], type: Channel, create: "(Channel){0}"}
operations:
  send:
    args: {x: int}
    requires: items.size() < 3
    guard: self.count < 3
    call: channel_send(&self, x)
    model: items.push_back(x);
  receive:
    returns: int
    requires: items.size() > 0
    guard: self.count > 0
    call: channel_receive(&self)
    model: return items.pop_front();
