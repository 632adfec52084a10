package quotes

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// A sheet is a file on its way to becoming a [Table].
type sheet struct {
	Options
	above  []row // the rows before the header
	header row
	body   []row
	found  int   // how many wanted names the header shows
	source []int // the position of each wanted column, or -1
	date   int   // the position of the dates
	notes  []Note
}

func fold(name string) string { return strings.ToLower(strings.ToUpper(norm.NFC.String(trim(name)))) }

// loosen also makes spaces and underscores alike.
func loosen(name string) string {
	return strings.Join(strings.Fields(strings.ReplaceAll(fold(name), "_", " ")), " ")
}

var sepLine = pattern(`^(?i)"?sep=([,;\t|])"?[,;\t| ]*(\n|$)`)

// findHeader splits text with the delimiter that reveals the most wanted names in one row.
func findHeader(text string, opt Options) (*sheet, error) {
	if m := sepLine().FindStringSubmatch(text); m != nil {
		text = "\n" + text[len(m[0]):]
		if opt.Delimiter == 0 {
			opt.Delimiter = Delimiter(m[1][0])
		}
	}
	candidates := []Delimiter(Delimiters)
	if opt.Delimiter != 0 {
		candidates = []Delimiter{opt.Delimiter}
	}
	var best, rival *sheet
	for _, d := range candidates {
		if d == ' ' && best != nil {
			break // any title that mentions the names would do as a header
		}
		opt.Delimiter = d
		switch s := headerAmong(split(text, d), opt); {
		case s == nil:
		case best == nil || s.found > best.found:
			best, rival = s, nil
		case s.found == best.found && s.header.line > best.header.line:
			best, rival = s, nil // the other is a title
		case s.found == best.found && s.header.line == best.header.line:
			rival = s
		}
	}
	switch {
	case best == nil:
		first, _, _ := strings.Cut(trim(text), "\n")
		return nil, &Error{Kind: NoTable, Message: fmt.Sprintf(
			"no header row has a column of dates beside any of the columns %s; the file starts with %q",
			strings.Join(opt.Columns, ", "), shorten(first))}
	case rival != nil:
		return nil, &Error{Kind: Ambiguous, Row: best.header.line, Flag: flagDelimiter,
			Message: fmt.Sprintf("the delimiter may be a %v or a %v", best.Delimiter, rival.Delimiter)}
	}
	return best, best.matchColumns()
}

// headerAmong returns a sheet headed by the row with the most wanted names, or
// nil if no row has any. Of equal rows it takes the last before any dates.
func headerAmong(rows []row, opt Options) *sheet {
	wanted := make(map[string]bool)
	for _, name := range opt.Columns {
		wanted[loosen(name)] = true
	}
	var best *sheet
	dated := false // since the best row
	for i, r := range rows {
		found := 0
		for _, cell := range r.cells {
			if cell != "" && wanted[loosen(cell)] {
				found++
			}
		}
		// Names such as 1, 2 and 5 can also be quotes.
		hasDate := (found > 0 || !dated) && slices.ContainsFunc(r.cells, func(c string) bool { _, ok := parseDate(c); return ok })
		switch {
		case found == 0 || len(r.cells) < 2 || hasDate && best != nil:
			dated = dated || hasDate
		case best == nil || found > best.found || found == best.found && !dated && !isComment(r) && !isNumber(r.cell(0)):
			best = &sheet{Options: opt, above: rows[:i], header: r, body: rows[i+1:], found: found}
			dated = false
		}
	}
	return best
}

// matchColumns finds each wanted column. Case counts only between wanted names
// that differ in nothing else.
func (s *sheet) matchColumns() error {
	s.source = slices.Repeat([]int{-1}, len(s.Columns))
	for _, key := range []func(string) string{fold, loosen} {
		open := make(map[string][]int)
		for w, name := range s.Columns {
			if s.source[w] < 0 {
				open[key(name)] = append(open[key(name)], w)
			}
		}
		for c, heading := range s.header.cells {
			matches := open[key(heading)]
			if len(matches) == 0 || heading == "" || slices.Contains(s.source, c) {
				continue
			}
			w := matches[0]
			if len(matches) > 1 {
				i := slices.IndexFunc(matches, func(w int) bool { return trim(s.Columns[w]) == heading })
				if i < 0 {
					return s.errorAt(Ambiguous, s.header, c, "the column may be %s or %s; spell its name exactly", s.Columns[w], s.Columns[matches[1]])
				}
				w = matches[i]
			}
			if s.source[w] >= 0 {
				return s.errorAt(Repeated, s.header, c, "the name repeats that of column %d; remove or rename one of them", s.source[w]+1)
			}
			s.source[w] = c
		}
	}
	return nil
}

var dateHeading = pattern(`^(#|)\s*(dates?|datum|fecha|data|day|t|time|period|year|month|as ?of|datetime|timestamp|time period|(trade|quote|observation|as ?of) ?date)$`)

// findDates picks the column of dates: one that is headed so and holds dates, or
// else the only one that holds dates, or else one that is headed so. Bare numbers
// pass for dates only under such a heading, or in the first column.
func (s *sheet) findDates() error {
	best, rival, bestRank := -1, -1, 0
	first := true
	for c, heading := range s.header.cells {
		var filled, written, bare int
		for _, r := range s.body {
			cell := r.cell(c)
			if !strings.ContainsAny(cell, digits) || isComment(r) && c == 0 {
				continue
			}
			filled++
			if _, ok := parseDate(cell); ok && isNumber(cell) {
				bare++
			} else if ok {
				written++
			}
		}
		isFirst := first
		first = first && filled == 0
		if slices.Contains(s.source, c) {
			continue
		}
		named := dateHeading().MatchString(loosen(heading))
		rank := 0
		switch holds := 2*(written+bare) >= max(filled, 1); {
		case holds && loosen(heading) == "date":
			rank = 5
		case holds && named:
			rank = 4
		case holds && written > 0:
			rank = 3
		case named:
			rank = 2
		case holds && isFirst:
			rank = 1
		}
		if rank > bestRank {
			best, rival, bestRank = c, -1, rank
		} else if rank == bestRank && rival < 0 {
			rival = c
		}
	}
	switch {
	case len(s.body) == 0:
		return &Error{Kind: NoTable, Row: s.header.line, Message: "there are no rows below the header; the table needs a row for each date"}
	case best < 0:
		return &Error{Kind: NoTable, Row: s.header.line, Message: `no column holds dates; the table needs a row for each date, and a column named "date"`}
	case rival >= 0:
		return s.errorAt(Ambiguous, s.header, rival, `this column or column %d may hold the dates; name just one of them "date"`, best+1)
	}
	s.date = best
	return nil
}
