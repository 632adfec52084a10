package apitest

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/polyjump/polyjump/expm"
	"github.com/polyjump/polyjump/expr"
	"github.com/polyjump/polyjump/generator"
	"github.com/polyjump/polyjump/pricing"
	"github.com/polyjump/polyjump/process"
	"github.com/polyjump/polyjump/verify"
)

// shortName turns "a/b/poly.Var[...]" into "poly.Var".
func shortName(name string) string {
	name, _, _ = strings.Cut(name, "[")
	return path.Base(name)
}

func functionName(f any) string {
	return shortName(runtime.FuncForPC(reflect.ValueOf(f).Pointer()).Name())
}

// exported returns the names of a file's functions and of its types but interfaces.
func exported(file *ast.File) (names []string) {
	for _, d := range file.Decls {
		switch d := d.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil && d.Name.IsExported() {
				names = append(names, d.Name.Name)
			}
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				if s, ok := spec.(*ast.TypeSpec); ok && s.Name.IsExported() {
					if _, abstract := s.Type.(*ast.InterfaceType); !abstract {
						names = append(names, s.Name.Name)
					}
				}
			}
		}
	}
	return names
}

// Reflection cannot list a package, so the lists are checked against the source.
func TestListsAreComplete(t *testing.T) {
	listed := map[string]bool{}
	for _, p := range types {
		listed[shortName(reflect.TypeOf(p).Elem().String())] = true
	}
	for _, f := range functions {
		listed[functionName(f)] = true
	}
	for _, pkg := range packages {
		paths, _ := filepath.Glob(filepath.Join("..", "..", "..", pkg, "*.go"))
		if len(paths) == 0 {
			t.Errorf("package %s has no files", pkg)
		}
		for _, p := range paths {
			if strings.HasSuffix(p, "_test.go") {
				continue
			}
			file, err := parser.ParseFile(token.NewFileSet(), p, nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			for _, name := range exported(file) {
				if !listed[pkg+"."+name] {
					t.Errorf("%s.%s is missing from api_test.go", pkg, name)
				}
			}
		}
	}
}

// argument returns the zero of a type, or a live context. With ones, numbers are 1 and
// slices hold a zero, which takes a call past its first checks.
func argument(ctx context.Context, typ reflect.Type, ones bool) reflect.Value {
	switch {
	case typ == reflect.TypeFor[context.Context]():
		return reflect.ValueOf(ctx)
	case ones && typ.Kind() == reflect.Slice:
		return reflect.MakeSlice(typ, 1, 1)
	case ones && typ.Kind() != reflect.String && reflect.TypeFor[int]().ConvertibleTo(typ) && typ.Kind() != reflect.Interface:
		return reflect.ValueOf(1).Convert(typ)
	}
	return reflect.Zero(typ)
}

// call calls f, uses the expressions and iterators that it returns, and reports a
// panic. It returns whether an expression had a value.
func call(t *testing.T, name string, f reflect.Value, ones bool) (valued bool) {
	defer func() {
		if r := recover(); r != nil {
			t.Errorf("%s panics: %v", name, r)
		}
	}()
	args := make([]reflect.Value, f.Type().NumIn())
	for i := range args {
		args[i] = argument(t.Context(), f.Type().In(i), ones)
	}
	invoke := f.Call
	if f.Type().IsVariadic() {
		invoke = f.CallSlice
	}
	for _, result := range invoke(args) {
		if x, ok := reflect.TypeAssert[expr.Expr](result); ok {
			_, err := x.Eval(t.Context())
			valued = err == nil && x.String() != ""
		}
		if result.Kind() != reflect.Func {
			continue
		}
		if result.Type().CanSeq2() {
			for range result.Seq2() {
			}
		} else if result.Type().CanSeq() {
			for range result.Seq() {
			}
		}
	}
	return valued
}

func TestZeroValuesAndNilDoNotPanic(t *testing.T) {
	for _, ones := range []bool{false, true} {
		for _, p := range types {
			pointer := reflect.TypeOf(p)
			for m := range pointer.Methods() {
				call(t, "the zero "+pointer.Elem().String()+"'s "+m.Name, reflect.New(pointer.Elem()).Method(m.Index), ones)
				// Go itself dereferences the pointer for a method of the value.
				if _, byValue := pointer.Elem().MethodByName(m.Name); !byValue {
					call(t, "the nil "+pointer.String()+"'s "+m.Name, reflect.Zero(pointer).Method(m.Index), ones)
				}
			}
		}
		for _, f := range functions {
			call(t, functionName(f), reflect.ValueOf(f), ones)
		}
	}
}

func TestWhatWasNeverMadeGivesNoNumbers(t *testing.T) {
	for _, unmade := range []any{(*process.Process)(nil), new(process.Process), (*pricing.Market)(nil), new(pricing.Market)} {
		for m, f := range reflect.ValueOf(unmade).Methods() {
			if name := fmt.Sprintf("%T's %s", unmade, m.Name); call(t, name, f, false) {
				t.Errorf("%s has a value", name)
			}
		}
	}
	for _, a := range []mat.Matrix{nil, (*mat.Dense)(nil), new(mat.Dense), (*mat.VecDense)(nil), new(mat.VecDense)} {
		_, _, errDense := expm.Dense(t.Context(), 1, a)
		_, _, errAction := expm.Action(t.Context(), 1, nil, a)
		if errDense == nil || errAction == nil {
			t.Errorf("an empty %T gives the errors %v and %v", a, errDense, errAction)
		}
	}
	_, errDense := new(generator.Matrix).Dense(t.Context(), nil)
	_, errMatrix := new(generator.Generator).Matrix(t.Context(), 1)
	_, errFactors := new(verify.Matrix).Factors(t.Context())
	if errs := []error{errDense, errMatrix, errFactors}; slices.Contains(errs, nil) {
		t.Error(errs)
	}
}
