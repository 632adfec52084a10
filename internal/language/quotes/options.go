package quotes

// Options say which columns to read, and settle what a file may leave open.
// A zero setting is decided from the file.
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

// Delimiters are the characters that can separate cells.
const Delimiters = ",;\t| "
