package sym

import (
	"strconv"
	"strings"
)

// A Language is one in which a [Script] can be written.
type Language int

// The languages.
const (
	// SymPy is Python with that package.
	SymPy Language = iota + 1
	// Julia uses the package Symbolics, and SpecialFunctions where a formula needs it.
	// Irrational constants, such as sqrt(2), become BigFloats.
	Julia
	// Mathematica is the Wolfram Language. Domains are added to $Assumptions.
	Mathematica
)

// String returns the name of l, such as "SymPy".
func (l Language) String() string {
	if l < SymPy || l > Mathematica {
		return "Language(" + strconv.Itoa(int(l)) + ")"
	}
	return dialects[l].title
}

// A dialect is all that differs between languages. In a template, #1 and #2 stand for
// the arguments.
type dialect struct {
	title   string
	header  string
	comment [2]string           // what stands before and after one
	declare [Complex + 1]string // of an identifier and the symbol's name in quotes
	assign  string

	constant, vector, row, matrix string // templates for the value of a definition

	rational       string
	dividesExactly bool   // whether a formula over an integer is exact
	unbounded      string // the template that keeps a number from overflowing, if any is needed
	hexadecimal    string // the prefix of such integers, if long decimal ones are refused
	raise          string
	circle         string // pi
	imaginary      string
	calls          map[Func]string
	needs          map[Func][]string // the lines that a function needs after the header

	underscores bool     // whether an identifier may have them
	ownCapitals bool     // whether the language keeps capitalised words for itself
	reserved    []string // its keywords, what the templates use, and what users expect to keep
}

const specialFunctions = "using SpecialFunctions"

var dialects = [...]*dialect{
	SymPy: {
		title: "SymPy",
		header: "from sympy import Abs, I, Matrix, Max, Rational, Symbol, pi\n" +
			"from sympy import cos, erfc, exp, gamma, hyper, log, polygamma, sin, sqrt",
		comment: [2]string{"# ", ""},
		declare: [...]string{
			Real:        "#1 = Symbol(#2, real=True)",
			Positive:    "#1 = Symbol(#2, positive=True)",
			NonNegative: "#1 = Symbol(#2, nonnegative=True)",
			Negative:    "#1 = Symbol(#2, negative=True)",
			NonPositive: "#1 = Symbol(#2, nonpositive=True)",
			Natural:     "#1 = Symbol(#2, integer=True, nonnegative=True)",
			Complex:     "#1 = Symbol(#2)",
		},
		assign:   "#1 = #2",
		constant: "Rational(#1)", vector: "Matrix([#1])", row: "[#1]", matrix: "Matrix([#1])",
		rational: "Rational(#1, #2)", dividesExactly: true, hexadecimal: "0x",
		raise: "**", circle: "pi", imaginary: "I",
		calls: map[Func]string{
			FuncSqrt: "sqrt(#1)", FuncExp: "exp(#1)", FuncLog: "log(#1)", FuncSin: "sin(#1)", FuncCos: "cos(#1)",
			FuncAbs: "Abs(#1)", FuncMax: "Max(#1, #2)", FuncNormalCDF: "(erfc(-(#1)/sqrt(2))/2)",
			FuncGamma: "gamma(#1)", FuncPolygamma: "polygamma(#1, #2)", FuncExprel: "hyper([1], [#1 + 1], #2)",
		},
		underscores: true,
		reserved: strings.Fields(`False None True and as assert async await break class continue def del elif else except
			finally for from global if import in is lambda nonlocal not or pass raise return try while with yield print
			Abs Matrix Max Rational Symbol cos erfc exp gamma hyper log pi polygamma sin sqrt sympy E I N O Q S`),
	},
	Julia: {
		title:   "Julia",
		header:  "using Symbolics",
		comment: [2]string{"# ", ""},
		declare: [...]string{
			Real:        "@variables #1",
			Positive:    "@variables #1  ## positive",
			NonNegative: "@variables #1  ## not negative",
			Negative:    "@variables #1  ## negative",
			NonPositive: "@variables #1  ## not positive",
			Natural:     "@variables #1  ## 0, 1, 2, ...",
			Complex:     "@variables #1  ## may be complex",
		},
		assign:   "#1 = #2",
		constant: "Num(#1)", vector: "[#1]", row: "permutedims(Num[#1])", matrix: "vcat(#1)",
		rational: "#1//#2", unbounded: "big(#1)",
		raise: "^", circle: "big(pi)", imaginary: "im",
		calls: map[Func]string{
			FuncSqrt: "sqrt(#1)", FuncExp: "exp(#1)", FuncLog: "log(#1)", FuncSin: "sin(#1)", FuncCos: "cos(#1)",
			FuncAbs: "abs(#1)", FuncMax: "max(#1, #2)", FuncNormalCDF: "normal_cdf(#1)",
			FuncGamma: "gamma(#1)", FuncPolygamma: "polygamma(#1, #2)", FuncExprel: "exprel(#1, #2)",
		},
		needs: map[Func][]string{
			FuncNormalCDF: {specialFunctions, "normal_cdf(x) = erfc(-x/sqrt(big(2)))/2"},
			FuncGamma:     {specialFunctions},
			FuncPolygamma: {specialFunctions},
			FuncExprel:    {"exprel(n, x) = n == 0 ? exp(x) : ifelse(x == 0, 1, n*(exprel(n - 1, x) - 1)/x)"},
		},
		underscores: true,
		reserved: strings.Fields(`abstract baremodule begin break catch ccall const continue do else elseif end export false
			finally for function global if import in isa let local macro module mutable outer primitive public quote return
			struct true try type using where while Base Core Main Inf NaN Num Real SpecialFunctions Symbolics
			abs big cos erfc eval exp exprel gamma ifelse im include log max normal_cdf permutedims pi polygamma sin sqrt vcat`),
	},
	Mathematica: {
		title:   "Mathematica",
		header:  "(* Wolfram Language *)",
		comment: [2]string{"(* ", " *)"},
		declare: [...]string{
			Real:        "Clear[#1]; $Assumptions = $Assumptions && Element[#1, Reals];",
			Positive:    "Clear[#1]; $Assumptions = $Assumptions && #1 > 0;",
			NonNegative: "Clear[#1]; $Assumptions = $Assumptions && #1 >= 0;",
			Negative:    "Clear[#1]; $Assumptions = $Assumptions && #1 < 0;",
			NonPositive: "Clear[#1]; $Assumptions = $Assumptions && #1 <= 0;",
			Natural:     "Clear[#1]; $Assumptions = $Assumptions && Element[#1, Integers] && #1 >= 0;",
			Complex:     "Clear[#1];",
		},
		assign:   "#1 = #2;",
		constant: "#1", vector: "{#1}", row: "{#1}", matrix: "{#1}",
		rational: "#1/#2", dividesExactly: true,
		raise: "^", circle: "Pi", imaginary: "I",
		calls: map[Func]string{
			FuncSqrt: "Sqrt[#1]", FuncExp: "Exp[#1]", FuncLog: "Log[#1]", FuncSin: "Sin[#1]", FuncCos: "Cos[#1]",
			FuncAbs: "Abs[#1]", FuncMax: "Max[#1, #2]", FuncNormalCDF: "(Erfc[-(#1)/Sqrt[2]]/2)",
			FuncGamma: "Gamma[#1]", FuncPolygamma: "PolyGamma[#1, #2]", FuncExprel: "Hypergeometric1F1[1, #1 + 1, #2]",
		},
		ownCapitals: true,
		reserved:    strings.Fields("C D E I K N O"),
	},
}
