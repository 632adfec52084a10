package syntax

import (
	"fmt"
	"math/big"
	"reflect"
	"strings"
)

// tree writes a node in prefix form, such as (Sum a -b) or (Call f 1/2).
func tree(node any) string {
	switch n := node.(type) {
	case *Name:
		return n.Text
	case *Number:
		return n.Value.RatString()
	case *String:
		return fmt.Sprintf("%q", n.Text)
	case *Differential:
		return "<d " + n.Of + ">"
	case Operand:
		if n.Inverse {
			return "inv:" + tree(n.X)
		}
		return tree(n.X)
	case Kind:
		if n == KindDynamics {
			return "dynamics"
		}
		return keywords[n]
	case bool, Relation, Structure:
		return fmt.Sprint(n)
	}
	v := reflect.Indirect(reflect.ValueOf(node))
	words := []string{v.Type().Name()}
	for _, part := range parts(v) {
		words = append(words, tree(part))
	}
	return "(" + strings.Join(words, " ") + ")"
}

// parts returns the fields of a node without its span, nil ones left out and slices spread.
func parts(v reflect.Value) (list []any) {
	for field, f := range v.Fields() {
		switch {
		case field.Type == reflect.TypeFor[Span](), field.Type == reflect.TypeFor[*big.Rat](), f.Kind() == reflect.String:
		case field.Anonymous:
			list = append(list, parts(f)...)
		case f.Kind() == reflect.Slice:
			for _, item := range f.Seq2() {
				list = append(list, item.Interface())
			}
		case (f.Kind() == reflect.Pointer || f.Kind() == reflect.Interface) && f.IsNil():
		default:
			list = append(list, f.Interface())
		}
	}
	return list
}

func fileTree(f *File) string {
	var lines []string
	for _, s := range f.Stmts {
		lines = append(lines, tree(s))
	}
	return strings.Join(lines, " ")
}

// checkSpans returns an error unless every node has a span within its parent's.
func checkSpans(node any, parent Span) error {
	if n, ok := node.(interface{ Pos() Span }); ok {
		s := n.Pos()
		if s.Start < parent.Start || s.End > parent.End || s.Start >= s.End {
			return fmt.Errorf("%s has the span %v, in %v", tree(node), s, parent)
		}
		parent = s
	}
	if v := reflect.Indirect(reflect.ValueOf(node)); v.Kind() == reflect.Struct {
		for _, part := range parts(v) {
			if err := checkSpans(part, parent); err != nil {
				return err
			}
		}
	}
	return nil
}
