// Package syntax parses the model language into a tree and words its errors.
// It knows what a file says, not what it means: apart from differentials, no
// name is looked up here.
//
// [Parse] works in three steps. The scanner cuts the text into tokens, reading
// typographic characters as their plain forms. The tokens are split into
// statements, and a first look at the declarations tells which names are
// differentials. Then each statement is parsed alone, so that an error in one
// cannot hide or cause an error in another.
//
// The grammar, with quoted words being keywords only where they stand:
//
//	Statement  = ("param" | "factor") Variable {"," Variable}
//	           | "brownian" name {"," name}
//	           | "poisson" name "rate" Sum {"," name "rate" Sum}
//	           | "levy" Levy {"," Levy}
//	           | "mark" name {"," name}
//	           | "mark" name "~" Law {"," name "~" Law}
//	           | Corr {"," Corr}
//	           | differential "=" Sum
//	           | "d" "[" name "," name "]" "=" Sum
//	           | "let" Definition {"," Definition}
//	           | ("discount" | "dividends" | "bubble") "=" Sum
//	           | "bootstrap" Options
//	           | "show" [(name | string) "="] Value ["with" Options]
//	           | "claim" Comparison ["with" Options] .
//	Variable   = name ["=" Sum] ["in" Range] .
//	Range      = ("(" | "[") Sum "," Sum (")" | "]") | "naturals" .
//	Levy       = name "size" name "~" Law ["rate" Sum] .
//	Law        = name "(" Values ")" .
//	Corr       = "corr" "(" name "," name ")" "=" Sum .
//	Definition = name ["(" name {"," name} ")"] "=" Value .
//	Options    = name "=" Value {"," name "=" Value} .
//	Comparison = Value relation Value {relation Value} .
//	Values     = [Value {"," Value} [","]] .
//	Value      = "[" Values "]" | "{" Values "}" | Sum .
//	Sum        = Product {("+" | "-") Product} .
//	Product    = Unary {("*" | "/") Unary | Power that starts with a differential} .
//	Unary      = ("+" | "-") Unary | Power .
//	Power      = Call [("^" | "**") Unary | superscript] .
//	Call       = Operand {"(" Values ")"} .
//	Operand    = number | name | string | differential | "(" Sum ")"
//	           | "E" "[" Sum ["|" Sum] "]" | "P" "[" Comparison ["|" Sum] "]" .
package syntax
