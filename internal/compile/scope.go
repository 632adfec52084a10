package compile

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/polyjump/polyjump/internal/dag"
	"github.com/polyjump/polyjump/internal/syntax"
	"github.com/polyjump/polyjump/process"
)

// A kind is what a name stands for.
type kind int

const (
	kindParam kind = iota
	kindFactor
	kindBrownian
	kindPoisson
	kindMark
	kindLet
	kindShow
	kindBroken // declared by a statement with a syntax error
)

func (k kind) String() string {
	return [...]string{"a parameter", "a factor", "a Brownian motion", "a Poisson process", "a mark", "a let", "a result", "a name"}[k]
}

// An entity is a declared name. What it stands for is worked out on first use.
type entity struct {
	kind  kind
	name  *syntax.Name
	stmt  syntax.Stmt
	index int // among those of its kind

	busy  bool       // its definition is being translated
	used  bool       // a let that has been translated
	set   *dag.Node  // the value given from outside the file
	input *dag.Input // of a parameter or a factor
	node  *dag.Node  // a parameter, an initial value, an intensity or a result
	mark  *process.Mark
}

// A translator compiles one file.
type translator struct {
	*Unit
	ctx      context.Context
	builtins map[string]builtin
	names    map[string]*entity
	byKind   map[kind][]*entity
	lets     map[instance]form
	labelOf  map[syntax.Span]dag.Label
	work     int // operations done inside let functions
	depth    int // of definitions being translated

	unlabeled     bool
	inResults     bool // the model has been built, or has failed
	problems      []syntax.Diagnostic
	fatal         bool
	notPolynomial string
}

func newTranslator(ctx context.Context, u *Unit) *translator {
	return &translator{
		Unit: u, ctx: ctx, builtins: builtins(), names: map[string]*entity{}, byKind: map[kind][]*entity{},
		lets: map[instance]form{}, labelOf: map[syntax.Span]dag.Label{},
	}
}

// maxProblems bounds the diagnostics that are gathered before tidying.
const maxProblems = 10_000

// errorf reports an error, and returns the node of what it spoils.
func (t *translator) errorf(at syntax.Span, hint, format string, args ...any) *dag.Node {
	if len(t.problems) < maxProblems {
		t.problems = append(t.problems, syntax.Diagnostic{Span: at, Message: fmt.Sprintf(format, args...), Hint: hint})
	}
	t.fatal = t.fatal || !t.inResults
	return dag.Invalid(ErrReported)
}

// label returns n marked as standing at a span.
func (t *translator) label(n *dag.Node, at syntax.Span) *dag.Node {
	return dag.Labeled(n, t.labelAt(at))
}

func (t *translator) labelAt(at syntax.Span) dag.Label {
	if t.labelOf[at] == 0 && !t.unlabeled {
		t.labels = append(t.labels, at)
		t.labelOf[at] = dag.Label(len(t.labels))
	}
	return t.labelOf[at]
}

// maxDimension is the limit on factors, and on Brownian motions.
const maxDimension = 500

// declare enters all names but those of results, which are known only afterwards.
func (t *translator) declare() {
	for _, stmt := range t.File.Stmts {
		switch s := stmt.(type) {
		case *syntax.Param:
			t.enter(kindParam, s.Name, s)
		case *syntax.Factor:
			t.enter(kindFactor, s.Name, s)
		case *syntax.Brownian:
			t.enter(kindBrownian, s.Name, s)
		case *syntax.Poisson:
			t.enter(kindPoisson, s.Name, s)
		case *syntax.Mark:
			t.enter(kindMark, s.Name, s)
		case *syntax.JointMarks:
			for _, name := range s.Names {
				t.enter(kindMark, name, s)
			}
		case *syntax.Let:
			t.enter(kindLet, s.Name, s)
		case *syntax.Broken:
			for _, name := range s.Names {
				if s.Kind != syntax.KindDynamics && s.Kind != syntax.KindShow && t.names[name.Text] == nil {
					t.enter(kindBroken, name, s)
				}
			}
		}
	}
}

func (t *translator) enter(k kind, name *syntax.Name, s syntax.Stmt) {
	if old := t.names[name.Text]; old != nil && old.kind != kindBroken {
		t.errorf(name.Span, "", "%s is declared twice: it is already %v, on line %d", name.Text, old.kind, t.line(old.name.Span))
		return
	}
	e := &entity{kind: k, name: name, stmt: s, index: len(t.byKind[k])}
	if (k == kindFactor || k == kindBrownian) && e.index >= maxDimension {
		if len(t.byKind[kindBroken]) == 0 {
			t.errorf(name.Span, "", "%s is over the limit of %d such names", name.Text, maxDimension)
		}
		e.kind = kindBroken
	}
	t.names[name.Text], t.byKind[e.kind] = e, append(t.byKind[e.kind], e)
}

func (t *translator) line(at syntax.Span) int {
	if len(t.problems) >= 100 { // counting lines is slow, and the message will not be shown
		return 0
	}
	line, _ := t.Source.Position(at.Start)
	return line
}

// lookup returns the entity of a name, which must be of a kind.
func (t *translator) lookup(name *syntax.Name, k kind) *entity {
	e := t.names[name.Text]
	switch {
	case e == nil:
		t.undefined(name, nil)
	case e.kind == k:
		return e
	case e.kind != kindBroken:
		t.errorf(name.Span, "", "%s is %v, not %v", name.Text, e.kind, k)
	}
	return nil
}

// undefined reports an unknown name with the likeliest cure.
func (t *translator) undefined(name *syntax.Name, locals map[string]form) *dag.Node {
	hint := ""
	if len(t.problems) < 100 {
		hint = t.cure(name.Text, locals)
	}
	return t.errorf(name.Span, hint, "%s is not declared", name.Text)
}

func (t *translator) cure(name string, locals map[string]form) string {
	if stem, date, ok := strings.Cut(name, "_"); ok && t.names[stem] != nil && t.names[stem].kind == kindFactor {
		if date == "t" {
			return fmt.Sprintf("write %s in the dynamics, and %s(1) for its value at a date", stem, stem)
		}
		return fmt.Sprintf("write %s(%s) for its value at a date", stem, date)
	}
	if rest, ok := strings.CutPrefix(name, "d"); ok && rest != "" && t.names[rest] == nil && unicode.IsUpper([]rune(rest)[0]) {
		return fmt.Sprintf("for a differential, declare `brownian %s` or `poisson %[1]s rate ...`", rest)
	}
	if b, ok := t.builtins[name]; ok {
		return fmt.Sprintf("it is a function: %s(%s)", name, b.params)
	}
	for _, stmt := range t.File.Stmts {
		if s, ok := stmt.(*syntax.Show); ok && s.Name.Text == name {
			return "a result is known only to the results and claims after it; use `let` to name it earlier"
		}
	}
	if usual, ok := map[string]string{"ln": "log(x)", "e": "exp(x)", "pow": "x^y", "mean": "E[Y]", "std": "sd(Y)", "E": "E[Y]", "P": "P[Y < c]"}[name]; ok {
		return "write " + usual
	}
	known := slices.Concat(slices.Collect(maps.Keys(t.names)), slices.Collect(maps.Keys(locals)))
	for _, names := range [][]string{known, slices.Collect(maps.Keys(t.builtins))} {
		if near := syntax.Suggest(name, names); near != "" {
			return fmt.Sprintf("did you mean %s?", near)
		}
	}
	return fmt.Sprintf("declare it, for example with `param %s = 1`", name)
}

// maxDepth is the limit on a chain of definitions that each need the next.
const maxDepth = 5000

// define runs the translation of an entity's definition, unless that is circular.
func (t *translator) define(e *entity, at syntax.Span, translate func()) (failed *dag.Node) {
	switch {
	case e.busy:
		return t.errorf(at, "", "%s is defined in terms of itself; recursion is not allowed", e.name.Text)
	case t.depth >= maxDepth:
		return t.errorf(at, "", "definitions depend on each other more deeply than the limit of %d", maxDepth)
	}
	e.busy = true
	t.depth++
	translate()
	t.depth--
	e.busy = false
	return nil
}
