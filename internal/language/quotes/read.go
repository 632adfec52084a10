package quotes

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/polyjump/polyjump/internal/support/limit"
	"github.com/polyjump/polyjump/internal/support/textfile"
)

// A Table holds quotes by date, earliest first.
type Table struct {
	// Dates are written like 2015-03-27. They are whole numbers if the file has
	// only years, or numbers its days.
	Dates []string
	// Columns are the wanted names that the file has, in the order and the
	// spelling of Options.Columns.
	Columns []string
	// Values has a row for each date and an entry for each column. NaN marks a
	// missing quote; all others are finite.
	Values [][]float64

	Absent []string // the wanted names that the file lacks
	Unused []string // the headings of the file's other columns, once each
	Notes  []Note   // by row
}

// A Note is a warning: of something doubtful, or of something below the header
// that was left out, other than comments, empty rows and plainly missing quotes.
type Note struct {
	Row     int
	Message string
}

func (n Note) String() string { return fmt.Sprintf("row %d: %s", n.Row, n.Message) }

// Read reads the contents of a file. Its errors are of type [*Error].
func Read(data []byte, opt Options) (*Table, error) {
	text, err := decode(data)
	if err != nil {
		return nil, err
	}
	s, err := findHeader(text, opt)
	if err != nil {
		return nil, err
	}
	if err := s.findDates(); err != nil {
		return nil, err
	}
	if err := s.keepDated(); err != nil {
		return nil, err
	}
	s.noteCut(text)
	t := &Table{Unused: s.unused()}
	t.Dates, err = s.sortByDate()
	if err != nil {
		return nil, err
	}
	var columns []int
	for w, c := range s.source {
		if c < 0 {
			t.Absent = append(t.Absent, opt.Columns[w])
			continue
		}
		t.Columns = append(t.Columns, opt.Columns[w])
		columns = append(columns, c)
		if !slices.ContainsFunc(s.body, func(r row) bool { return !isMissing(r.cell(c)) }) {
			s.note(s.header, "the column %s has no quotes", s.header.cell(c))
		}
	}
	t.Values, err = s.values(columns)
	if err != nil {
		return nil, err
	}
	t.Notes = s.notes
	slices.SortStableFunc(t.Notes, func(a, b Note) int { return cmp.Compare(a.Row, b.Row) })
	return t, nil
}

func decode(data []byte) (string, error) {
	if len(data) > limit.TableBytes {
		return "", &Error{Kind: NoTable, Message: limit.ErrTableFile.Error()}
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return "", &Error{Kind: NoTable, Message: err.Error()}
	}
	if trim(text) == "" {
		return "", &Error{Kind: NoTable, Message: "the file is empty"}
	}
	return text, nil
}

// unused lists the other columns that have a heading or any content.
func (s *sheet) unused() []string {
	var names []string
	seen := make(map[string]bool)
	for c, name := range s.header.cells {
		if name == "" && slices.ContainsFunc(s.body, func(r row) bool { return r.cell(c) != "" }) {
			name = fmt.Sprintf("column %d", c+1)
		}
		if name != "" && c != s.date && !slices.Contains(s.source, c) && !seen[name] {
			names = append(names, name)
			seen[name] = true
		}
	}
	return names
}
