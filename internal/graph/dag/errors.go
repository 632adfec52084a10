package dag

import "errors"

// A LabeledError is an error that arose at or below a labeled node.
type LabeledError struct {
	Label Label
	Err   error
}

func (e *LabeledError) Error() string { return e.Err.Error() }
func (e *LabeledError) Unwrap() error { return e.Err }

// At returns err with a label, unless it has one already.
func At(l Label, err error) error {
	if _, has := errors.AsType[*LabeledError](err); has || l == 0 || err == nil {
		return err
	}
	return &LabeledError{l, err}
}

// A HintedError is an error with advice on how to mend it.
type HintedError struct {
	Err  error
	Hint string
}

func (e *HintedError) Error() string { return e.Err.Error() }
func (e *HintedError) Unwrap() error { return e.Err }

// Hint returns err with advice.
func Hint(err error, hint string) error { return &HintedError{err, hint} }

// ErrOverBudget is the cause of refusing work that a [Goal] cannot afford.
var ErrOverBudget = errors.New("the work is over its limit")

// Leaves returns the errors that were joined into err, or err alone.
func Leaves(err error) (leaves []error) {
	joined, ok := err.(interface{ Unwrap() []error })
	if !ok {
		return []error{err}
	}
	for _, e := range joined.Unwrap() {
		leaves = append(leaves, Leaves(e)...)
	}
	return leaves
}
