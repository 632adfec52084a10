package dag

// A Ref is a node as public packages hold it. The zero value is the constant 0.
type Ref struct{ node *Node }

// Ref returns a reference to n.
func (n *Node) Ref() Ref { return Ref{n} }

// zero stands for every zero Ref, of which a matrix of loadings has many.
var zero = Int(0)

// Node returns the node referred to.
func (r Ref) Node() *Node {
	if r.node == nil {
		return zero
	}
	return r.node
}

// Bounds is an [Interval] as public packages hold it.
type Bounds struct{ interval Interval }

// Bounds returns the interval with its fields hidden.
func (i Interval) Bounds() Bounds { return Bounds{i} }

// Interval returns the interval held.
func (b Bounds) Interval() Interval { return b.interval }
