package syntax

import "math/big"

// A Span is the bytes from Start up to End of the parsed text.
type Span struct{ Start, End int }

// Pos returns s. Nodes embed a Span, and so have this method.
func (s Span) Pos() Span { return s }

// To returns the span from the start of s to the end of last.
func (s Span) To(last Span) Span { return Span{s.Start, last.End} }

// A File is a model's statements in the order written. A line that declares
// several things, such as "param a, b", gives one statement for each.
type File struct{ Stmts []Stmt }

// A Stmt is a pointer to one of [Param], [Factor], [Brownian], [Poisson], [Levy],
// [Mark], [JointMarks], [Correlation], [Dynamics], [Covariation], [Let],
// [Discount], [Dividends], [Bubble], [Bootstrap], [Show], [Claim] and [Broken].
type Stmt interface {
	Pos() Span
	stmt()
}

type (
	// A Variable is "Name = Value in Range". Value and Range may be nil.
	Variable struct {
		Span
		Name  *Name
		Value Expr
		Range *Range
	}

	// A Range is an interval such as "[0, inf)", or "naturals", which has no ends.
	Range struct {
		Span
		Naturals       bool
		Lo, Hi         Expr
		LoOpen, HiOpen bool
	}

	// A Param declares a parameter.
	Param struct{ Variable }

	// A Factor declares a state variable.
	Factor struct{ Variable }

	// A Brownian declares a Brownian motion.
	Brownian struct {
		Span
		Name *Name
	}

	// A Poisson is "poisson Name rate Rate".
	Poisson struct {
		Span
		Name *Name
		Rate Expr
	}

	// A Levy is "levy Name size Size rate Rate", where Size is a mark with its measure.
	// Rate may be nil.
	Levy struct {
		Span
		Name *Name
		Size *Mark
		Rate Expr
	}

	// A Mark is "mark Name ~ Law(Args)".
	Mark struct {
		Span
		Name *Name
		Law  *Name
		Args []Expr
	}

	// JointMarks is "mark z1, z2": one or more marks whose law is not given.
	JointMarks struct {
		Span
		Names []*Name
	}

	// A Correlation is "corr(A, B) = Value".
	Correlation struct {
		Span
		A, B  *Name
		Value Expr
	}

	// Dynamics is "dX = Value". Of is X, with the span of dX; it is declared as
	// a factor, a Brownian motion or a Poisson process.
	Dynamics struct {
		Span
		Of    *Name
		Value Expr
	}

	// A Covariation is "d[A, B] = Value".
	Covariation struct {
		Span
		A, B  *Name
		Value Expr
	}

	// A Let is "let Name = Value" or, with at least one parameter,
	// "let Name(Params) = Value". The parameters differ, and one may be t.
	Let struct {
		Span
		Name   *Name
		Params []*Name
		Value  Expr
	}

	// A Discount is "discount = Value".
	Discount struct {
		Span
		Value Expr
	}

	// Dividends is "dividends = Value".
	Dividends struct {
		Span
		Value Expr
	}

	// A Bubble is "bubble = Value".
	Bubble struct {
		Span
		Value Expr
	}

	// A Bootstrap is "bootstrap Options".
	Bootstrap struct {
		Span
		Options []Option
	}

	// A Show is "show Name = Value with Options". Name holds the name, the
	// content of the quotes, or, if Bare, the text of Value on one line.
	Show struct {
		Span
		Name    *Name
		Bare    bool
		Value   Expr
		Options []Option
	}

	// A Claim is "claim Comparison with Options".
	Claim struct {
		Span
		Comparison *Comparison
		Options    []Option
	}

	// An Option is "Key = Value". The keys of a statement differ.
	Option struct {
		Span
		Key   *Name
		Value Expr
	}

	// Broken stands for a statement whose error has been reported. Names are
	// those it seems to declare or, for KindDynamics, the factor it moves.
	Broken struct {
		Span
		Kind  Kind
		Names []*Name
	}
)

// A Kind is what a [Broken] statement was meant to be.
type Kind uint8

// The kinds of statement.
const (
	KindUnknown Kind = iota
	KindParam
	KindFactor
	KindBrownian
	KindPoisson
	KindLevy
	KindMark
	KindCorrelation
	KindDynamics
	KindCovariation
	KindLet
	KindDiscount
	KindDividends
	KindBubble
	KindBootstrap
	KindShow
	KindClaim
)

// An Expr is a pointer to one of [Number], [Name], [String], [Differential],
// [Paren], [Negation], [Sum], [Product], [Power], [Call], [Expectation],
// [Probability], [List], [Set] and, directly inside brackets, [Comparison]. Its
// depth is at most a small multiple of [limit.Nesting], so it is safe to recurse over.
type Expr interface {
	Pos() Span
	expr()
}

type (
	// A Number is an exact literal. It is never negative.
	Number struct {
		Span
		Value *big.Rat
	}

	// A Name is an identifier in its [Canonical] form. The reserved t, pi and
	// inf are names too; the parser refuses to declare them.
	Name struct {
		Span
		Text string
	}

	// A String is a text in quotes, without them.
	String struct {
		Span
		Text string
	}

	// A Differential is "d" and the name Of: "t", a factor, a Brownian motion
	// or a Poisson process.
	Differential struct {
		Span
		Of string
	}

	// A Paren is "(X)".
	Paren struct {
		Span
		X Expr
	}

	// A Negation is "-X". A unary plus leaves no node.
	Negation struct {
		Span
		X Expr
	}

	// A Sum is two or more terms; inverse ones are subtracted.
	Sum struct {
		Span
		Terms []Operand
	}

	// A Product is two or more factors; inverse ones are divided by.
	Product struct {
		Span
		Factors []Operand
	}

	// An Operand is a part of a [Sum] or a [Product]. The first is never inverse.
	Operand struct {
		X       Expr
		Inverse bool
	}

	// A Power is "Base^Exponent".
	Power struct {
		Span
		Base, Exponent Expr
	}

	// A Call is "Fun(Args)": a function applied, or a process taken at a date.
	// Fun is never a number, a string or a differential.
	Call struct {
		Span
		Fun  Expr
		Args []Expr
	}

	// An Expectation is "E[X | Given]". Given may be nil.
	Expectation struct {
		Span
		X, Given Expr
	}

	// A Probability is "P[Event | Given]". Given may be nil.
	Probability struct {
		Span
		Event *Comparison
		Given Expr
	}

	// A List is "[Items]". Like a [Set], it is never an operand of arithmetic.
	List struct {
		Span
		Items []Expr
	}

	// A Set is "{Items}".
	Set struct {
		Span
		Items []Expr
	}
)

// A Comparison is a chain in which Relations[i] stands between Sides[i] and
// Sides[i+1]. A chain of several relations has only < and <=, only > and >=,
// or only ==.
type Comparison struct {
	Span
	Sides     []Expr
	Relations []Relation
}

// A Relation compares two values.
type Relation uint8

// The relations.
const (
	Equal Relation = iota
	NotEqual
	Less
	LessEq
	Greater
	GreaterEq
)

// String returns the relation as it is written.
func (r Relation) String() string { return [...]string{"==", "!=", "<", "<=", ">", ">="}[r] }

func (*Param) stmt()       {}
func (*Factor) stmt()      {}
func (*Brownian) stmt()    {}
func (*Poisson) stmt()     {}
func (*Levy) stmt()        {}
func (*Mark) stmt()        {}
func (*JointMarks) stmt()  {}
func (*Correlation) stmt() {}
func (*Dynamics) stmt()    {}
func (*Covariation) stmt() {}
func (*Let) stmt()         {}
func (*Discount) stmt()    {}
func (*Dividends) stmt()   {}
func (*Bubble) stmt()      {}
func (*Bootstrap) stmt()   {}
func (*Show) stmt()        {}
func (*Claim) stmt()       {}
func (*Broken) stmt()      {}

func (*Number) expr()       {}
func (*Name) expr()         {}
func (*String) expr()       {}
func (*Differential) expr() {}
func (*Paren) expr()        {}
func (*Negation) expr()     {}
func (*Sum) expr()          {}
func (*Product) expr()      {}
func (*Power) expr()        {}
func (*Call) expr()         {}
func (*Expectation) expr()  {}
func (*Probability) expr()  {}
func (*List) expr()         {}
func (*Set) expr()          {}
func (*Comparison) expr()   {}
