package quotes

import (
	"fmt"
	"slices"
	"strings"
)

// Options say which columns to read, and settle what a file may leave open.
// A zero setting is decided from the file. Pointers to the settings can serve as
// command-line flags.
type Options struct {
	// Columns are matched ignoring case and surrounding spaces. A name that is
	// not found so may also have spaces for its underscores.
	Columns   []string
	Delimiter Delimiter
	Decimal   Decimal
	DateOrder DateOrder
	Percent   Percent
}

// The flags that errors name.
const (
	flagDelimiter = "--delimiter comma|semicolon|tab"
	flagDecimal   = "--decimal point|comma"
	flagDateOrder = "--date-order dmy|mdy|ymd"
	flagPercent   = "--percent number|fraction"
)

// A Delimiter separates cells. A space stands for any run of spaces.
type Delimiter byte

// A Decimal is the mark before a number's fraction. The other one groups thousands.
type Decimal int

// The decimal marks.
const (
	Point Decimal = iota + 1
	Comma
)

// A DateOrder is the order of day, month and year in dates that do not show it.
type DateOrder int

// The date orders.
const (
	DMY DateOrder = iota + 1
	MDY
	YMD
)

// A Percent is the meaning of a percent sign.
type Percent int

// The meanings of a percent sign.
const (
	Number   Percent = iota + 1 // 1.5% is 1.5
	Fraction                    // 1.5% is 0.015
)

const delimiters = ",;\t| "

var (
	delimiterNames = []string{"comma", "semicolon", "tab", "bar", "space"}
	decimalNames   = []string{"point", "comma"}
	orderNames     = []string{"dmy", "mdy", "ymd"}
	percentNames   = []string{"number", "fraction"}
)

// choose sets *v to the position of s among names, counting from 1.
func choose[T ~int](v *T, names []string, s string) error {
	i := slices.Index(names, strings.ToLower(s))
	if i < 0 {
		return fmt.Errorf("must be one of %s", strings.Join(names, ", "))
	}
	*v = T(i + 1)
	return nil
}

func chosen[T ~int](v T, names []string) string {
	if v < 1 || int(v) > len(names) {
		return ""
	}
	return names[v-1]
}

// Set accepts a delimiter's name, or the character itself.
func (d *Delimiter) Set(s string) error {
	if s == `\t` {
		s = "\t"
	}
	if len(s) == 1 && strings.Contains(delimiters, s) {
		*d = Delimiter(s[0])
		return nil
	}
	var i int
	if err := choose(&i, delimiterNames, s); err != nil {
		return err
	}
	*d = Delimiter(delimiters[i-1])
	return nil
}

// Set accepts point or comma.
func (d *Decimal) Set(s string) error { return choose(d, decimalNames, s) }

// Set accepts dmy, mdy or ymd.
func (o *DateOrder) Set(s string) error { return choose(o, orderNames, s) }

// Set accepts number or fraction.
func (p *Percent) Set(s string) error { return choose(p, percentNames, s) }

func (d Delimiter) String() string {
	return chosen(strings.IndexByte(delimiters, byte(d))+1, delimiterNames)
}
func (d Decimal) String() string   { return chosen(d, decimalNames) }
func (o DateOrder) String() string { return chosen(o, orderNames) }
func (p Percent) String() string   { return chosen(p, percentNames) }

// Type names the flag's value in help text.
func (Delimiter) Type() string { return strings.Join(delimiterNames, "|") }

// Type names the flag's value in help text.
func (Decimal) Type() string { return strings.Join(decimalNames, "|") }

// Type names the flag's value in help text.
func (DateOrder) Type() string { return strings.Join(orderNames, "|") }

// Type names the flag's value in help text.
func (Percent) Type() string { return strings.Join(percentNames, "|") }
