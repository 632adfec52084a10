package dag

import "fmt"

// An Op is what a node does with its arguments. The order of the constants means
// nothing: code that treats operations differently names them, and answers any
// other with [Op.Unsupported].
type Op uint8

// The operations. The constructor of the same name documents each. A new one needs
// a line in the table below and a sample in package dagtest, from which the tests of
// every pass over graphs learn of it.
const (
	OpInvalid Op = iota
	OpConst
	OpPi
	OpInf
	OpParam
	OpInput
	OpVar
	OpState
	OpPath
	OpMacro
	OpNative
	OpRequire
	OpAfter

	OpAdd
	OpMul
	OpPowInt
	OpPow
	OpExp
	OpLog
	OpSqrt
	OpSin
	OpCos
	OpNormalCDF
	OpGamma
	OpPolygamma
	OpExprel
	OpAbs
	OpMax
	OpStep
	OpPositive

	OpElement
	OpPack
	OpGather
	OpScatter
	OpConvolve
	OpCorrelate
	OpProducts
	OpApply
	OpFlow
	OpIntegral
	OpRamp
	OpEvolve
)

// operations has the name of each operation, which for a function is that of the
// model language, and the traits that it adds to those of its arguments.
var operations = [1 << 8]struct {
	name   string
	traits Traits
}{
	OpInvalid: {"invalid", 0},
	OpConst:   {"const", 0},
	OpPi:      {"pi", 0},
	OpInf:     {"inf", 0},
	OpParam:   {"param", Pending | Varying},
	OpInput:   {"input", Varying},
	OpVar:     {"var", Unbound},
	OpState:   {"state", Random},
	OpPath:    {"path", Random},
	OpMacro:   {"macro", Pending},
	OpNative:  {"native", Approximate},
	OpRequire: {"require", 0},
	OpAfter:   {"after", 0},

	OpAdd:       {"add", 0},
	OpMul:       {"mul", 0},
	OpPowInt:    {"powint", 0},
	OpPow:       {"pow", 0},
	OpExp:       {"exp", 0},
	OpLog:       {"log", 0},
	OpSqrt:      {"sqrt", 0},
	OpSin:       {"sin", 0},
	OpCos:       {"cos", 0},
	OpNormalCDF: {"normal_cdf", 0},
	OpGamma:     {"gamma", 0},
	OpPolygamma: {"polygamma", 0},
	OpExprel:    {"exprel", 0},
	OpAbs:       {"abs", 0},
	OpMax:       {"max", 0},
	OpStep:      {"step", 0},
	OpPositive:  {"positive", 0},

	OpElement:   {"element", 0},
	OpPack:      {"pack", Heavy},
	OpGather:    {"gather", Heavy},
	OpScatter:   {"scatter", Heavy},
	OpConvolve:  {"convolve", Heavy},
	OpCorrelate: {"correlate", Heavy},
	OpProducts:  {"products", Heavy},
	OpApply:     {"apply", Heavy},
	OpFlow:      {"flow", Heavy},
	OpIntegral:  {"integral", Heavy},
	OpRamp:      {"ramp", Moving},
	OpEvolve:    {"evolve", Heavy},
}

// String returns the operation's name, such as "exp" or "flow".
func (op Op) String() string {
	if name := operations[op].name; name != "" {
		return name
	}
	return fmt.Sprintf("Op(%d)", uint8(op))
}

// MakesVector reports whether the operation computes a vector.
func (op Op) MakesVector() bool { return op.traits()&Heavy != 0 }

func (op Op) traits() Traits { return operations[op].traits }

// An UnsupportedError says that a pass over a graph met an operation for which it
// has no rule.
type UnsupportedError struct {
	Op    Op
	Where string
}

func (e *UnsupportedError) Error() string {
	return fmt.Sprintf("the operation %v is not supported in %s", e.Op, e.Where)
}

// Unsupported returns the error of a pass that has no rule for the operation. The
// argument ends the message, as "a derivative" would.
func (op Op) Unsupported(where string) error { return &UnsupportedError{op, where} }
