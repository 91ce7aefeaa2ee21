// Subject and observer: two classes that name each other, with state in cells.

type List T = <nil, cons:{T, List T}>;

letrec forEach [T] (action: T -> Unit) (items: List T): Unit =
  case items of <nil> ==> unit | <cons={first, rest}> ==> (action first; forEach action rest);

class Thermometer {
  field degrees: Ref Int;
  field observers: Ref (List Observer);
  method attach (observer: Observer): Unit = self.observers := <cons={observer, !self.observers}>;
  method set (degrees: Int): Unit =
    (self.degrees := degrees; forEach (lambda o. o#changed self) (!self.observers));
} and Observer {
  method changed (subject: Thermometer): Unit;
}

class Display extends Observer {
  method changed (subject: Thermometer): Unit = print ("now " ++ intToString (!subject.degrees));
}

class Record extends Observer {
  field highest: Ref Int;
  method changed (subject: Thermometer): Unit =
    if !subject.degrees > !self.highest then self.highest := !subject.degrees else unit;
}

assert Record <: Observer;
assert not Observer <: Record;

outside = new Thermometer {degrees = ref 0, observers = ref <nil>};
record = new Record {highest = ref 0};

(outside#attach (new Display {}); outside#attach record; outside#set 21; outside#set 17; !record.highest);
