package dag

// An Answer is the sign of a number, on which an expansion relied.
type Answer struct {
	Of   *Node
	Sign int
}

// Watch runs some work of expansion, and returns the signs that it asked for. Those behind
// what the expander remembers from earlier work are not among them.
func (x *Expander) Watch(work func() error) ([]Answer, error) {
	var answers []Answer
	outer := x.answers
	x.answers = &answers
	defer func() { x.answers = outer }()
	err := work()
	return answers, err
}
