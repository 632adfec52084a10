package compile

// A Ref is a unit as package dsl holds it. The zero value refers to none.
type Ref struct{ unit *Unit }

// Ref returns a reference to u.
func (u *Unit) Ref() Ref { return Ref{u} }

// Unit returns the unit referred to, or nil.
func (r Ref) Unit() *Unit { return r.unit }
