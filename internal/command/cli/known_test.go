package cli_test

import (
	"encoding/json"
	"fmt"
	"math/big"
	"math/cmplx"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// The models in testdata/known carry answers that were computed independently:
//
//	# run: ARGS                             the command, if it is not run
//	# want NAME = V [within TOL] [honest]   a relative tolerance, by default 1e-10;
//	                                        honest: V is within the reported error
//	# want NAME = V within TOL tight        honest, and that error is within the tolerance
//	# want NAME = V honest or refused
//	# want NAME = V exactly                 its formula evaluates to V
//	# want claims = ..., condition NAME = ..., eigenvalues = ..., basis = ..., rows = ...
//	# want error line N: WORD|WORD
//	# want warning: WORD|WORD               in a warning or in a refusal

// A document has the keys of all commands.
type document struct {
	Results []struct {
		Name         string
		Value, Error json.Number
	}
	Claims      []struct{ Verdict string }
	Conditions  []struct{ Name, Verdict string }
	Eigenvalues []struct {
		Re, Im       float64
		Multiplicity int
	}
	Basis   []string
	Entries [][3]float64
	Formula string
}

func TestKnownAnswers(t *testing.T) {
	paths, _ := filepath.Glob("testdata/known/*/*.pj")
	if len(paths) == 0 {
		t.Fatal("no models")
	}
	for _, path := range paths {
		t.Run(strings.TrimPrefix(filepath.ToSlash(path), "testdata/known/"), func(t *testing.T) {
			t.Parallel()
			data, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			model, args := string(data), []string{"run"}
			if m := regexp.MustCompile(`(?m)^# run: (.*)`).FindStringSubmatch(model); m != nil {
				args = strings.Fields(m[1])
			}
			o := polyjump(t.Context(), model, append(args, "-", "--format", "json")...)
			for _, m := range regexp.MustCompile(`(?m)^# want (.*)`).FindAllStringSubmatch(model, -1) {
				checkWant(t, model, o, strings.TrimSpace(m[1]))
			}
		})
	}
}

func checkWant(t *testing.T, model string, o output, want string) {
	if kind, words, isMessage := strings.Cut(want, ": "); isMessage {
		if o.status != 1 && kind != "warning" || !regexp.MustCompile(words).MatchString(o.stderr) {
			t.Errorf("exit status %d with %q, want %s", o.status, o.stderr, want)
		}
		return
	}
	name, rest, _ := strings.Cut(want, " = ")
	doc, words := decode[document](t, o), strings.Fields(rest)
	var got []string
	switch condition, isCondition := strings.CutPrefix(name, "condition "); {
	case isCondition:
		for _, c := range doc.Conditions {
			if c.Name == condition {
				got = append(got, c.Verdict)
			}
		}
	case name == "claims":
		for _, c := range doc.Claims {
			got = append(got, c.Verdict)
		}
	case name == "basis":
		got = doc.Basis
	case name == "rows":
		got, words = slices.Repeat([]string{"0"}, len(doc.Basis)*len(doc.Basis)), strings.Fields(strings.ReplaceAll(rest, ";", ""))
		for _, e := range doc.Entries {
			got[int(e[0])*len(doc.Basis)+int(e[1])] = fmt.Sprint(e[2])
		}
	case name == "eigenvalues":
		checkEigenvalues(t, doc, words)
		return
	case slices.Contains(words, "exactly"):
		formula := decode[document](t, polyjump(t.Context(), model, "formula", "-", name, "--format", "json")).Formula
		again := polyjump(t.Context(), model+"\nshow again = "+formula, "run", "-", "--format", "json")
		checkValue(t, decode[document](t, again), "again", words[:1])
		return
	default:
		checkValue(t, doc, name, words)
		return
	}
	if !slices.Equal(got, words) {
		t.Errorf("%s: got %v, want %v", name, got, words)
	}
}

func checkEigenvalues(t *testing.T, doc document, want []string) {
	var got []complex128
	for _, e := range doc.Eigenvalues {
		got = append(got, slices.Repeat([]complex128{complex(e.Re, e.Im)}, e.Multiplicity)...)
	}
	for _, text := range want {
		z, _ := strconv.ParseComplex(strings.ReplaceAll(text, "j", "i"), 128)
		i := slices.IndexFunc(got, func(w complex128) bool { return cmplx.Abs(w-z) <= 1e-10 })
		if i < 0 {
			t.Fatalf("%v is not among %v", z, got)
		}
		got = slices.Delete(got, i, i+1)
	}
	if len(got) > 0 {
		t.Errorf("%v are left over", got)
	}
}

func checkValue(t *testing.T, doc document, name string, words []string) {
	exact := func(text string) *big.Rat {
		r, _ := new(big.Rat).SetString(text)
		return r
	}
	for _, r := range doc.Results {
		if r.Name != name {
			continue
		}
		want, tolerance, honest := exact(words[0]), exact("1e-10"), slices.Contains(words, "honest")
		tight := slices.Contains(words, "tight")
		gap := new(big.Rat).Sub(exact(r.Value.String()), want)
		gap.Abs(gap)
		if i := slices.Index(words, "within"); i > 0 {
			tolerance = exact(words[i+1])
		} else if honest {
			tolerance = exact("1")
		}
		// A published value is known to a unit of its last digit.
		mantissa, exponent, _ := strings.Cut(words[0], "e")
		_, decimals, _ := strings.Cut(mantissa, ".")
		power, _ := strconv.Atoi(exponent)
		allowed := new(big.Rat).Add(exact(r.Error.String()), exact(fmt.Sprint("1e", power-len(decimals))))
		bounded := gap
		if tight {
			bounded = exact(r.Error.String())
		}
		if bounded.Cmp(tolerance.Mul(tolerance, new(big.Rat).Abs(want))) > 0 || (honest || tight) && gap.Cmp(allowed) > 0 {
			t.Errorf("%s = %s ± %s, want %s", name, r.Value, r.Error, strings.Join(words, " "))
		}
		return
	}
	if !slices.Contains(words, "refused") {
		t.Errorf("there is no result %s", name)
	}
}
