package quotes_test

import (
	"fmt"

	"github.com/polyjump/polyjump/internal/language/quotes"
)

func ExampleRead() {
	file := []byte(`Synthetic quotes;;;
Datum;1Y;Index;Desk
03.04.2015;0,25;3.632,5;A
02.04.2015;#DIV/0!;3.640;B
Total;0,25;7.272,5;
`)
	opt := quotes.Options{Columns: []string{"index", "1Y", "2Y"}}
	_, err := quotes.Read(file, opt)
	fmt.Println(err)

	opt.DateOrder = quotes.DMY
	t, _ := quotes.Read(file, opt)
	fmt.Println(t.Columns, t.Dates, t.Values)
	fmt.Println("absent:", t.Absent, "unused:", t.Unused)
	for _, note := range t.Notes {
		fmt.Println(note)
	}
	// Output:
	// row 3, column 1 (Datum): the date "03.04.2015" is ambiguous: it may be 2015-04-03 or 2015-03-04; settle it with --date-order dmy|mdy|ymd
	// [index 1Y] [2015-04-02 2015-04-03] [[3640 NaN] [3632.5 0.25]]
	// absent: [2Y] unused: [Desk]
	// row 4: took #DIV/0! under 1Y as a missing quote
	// row 5: skipped "Total 0,25 7.272,5", which has no date
}
