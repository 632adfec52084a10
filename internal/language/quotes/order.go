package quotes

import (
	"cmp"
	"slices"
	"strconv"
)

// A stamp is a row with its date.
type stamp struct {
	row
	key   int
	label string
}

// sortByDate puts the body in order of time and returns its dates.
func (s *sheet) sortByDate() ([]string, error) {
	stamps, err := s.stamps()
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(stamps, func(a, b stamp) int { return cmp.Compare(a.key, b.key) })
	labels := make([]string, len(stamps))
	for i, t := range stamps {
		if i > 0 && t.key == stamps[i-1].key {
			return nil, s.errorAt(Repeated, t.row, s.date, "the date %s repeats that of row %d; remove one of the rows", t.label, stamps[i-1].line)
		}
		s.body[i], labels[i] = t.row, t.label
	}
	return labels, nil
}

func (s *sheet) stamps() ([]stamp, error) {
	stamps := make([]stamp, len(s.body))
	if _, counted := parseCount(s.body[0].cell(s.date)); counted {
		for i, r := range s.body {
			n, _ := parseCount(r.cell(s.date))
			stamps[i] = stamp{r, n, strconv.Itoa(n)}
		}
		return stamps, nil
	}
	written := make([]writtenDate, len(s.body))
	for i, r := range s.body {
		written[i], _ = parseDate(r.cell(s.date))
		if written[i].monthOnly != written[0].monthOnly {
			return nil, s.errorAt(BadDate, r, s.date, "only one of %q and %q in row %d has a day of the month", r.cell(s.date), s.body[0].cell(s.date), s.body[0].line)
		}
	}
	order, err := s.dateOrder(written)
	if err != nil {
		return nil, err
	}
	for i, w := range written {
		stamps[i] = stamp{s.body[i], int(w.in[order]), w.in[order].String()}
	}
	return stamps, nil
}

// dateOrder returns the order that all the dates allow.
func (s *sheet) dateOrder(written []writtenDate) (DateOrder, error) {
	orders := []DateOrder{DMY, MDY, YMD}
	if s.DateOrder != 0 {
		orders = []DateOrder{s.DateOrder}
	}
	var witness *row // the last to rule out an order
	for i, w := range written {
		r := &s.body[i]
		before := len(orders)
		orders = slices.DeleteFunc(orders, func(o DateOrder) bool { return w.in[o] == 0 })
		switch {
		case len(orders) == 0 && witness == nil:
			return 0, s.errorAt(BadDate, *r, s.date, "%q is not a date in the order %v that --date-order gives", r.cell(s.date), s.DateOrder)
		case len(orders) == 0:
			return 0, s.errorAt(BadDate, *r, s.date, "%q and %q in row %d have day, month and year in different orders", r.cell(s.date), witness.cell(s.date), witness.line)
		case len(orders) < before:
			witness = r
		}
	}
	// Nearly every date like 27/03/15 could also start with its year, which few
	// people write. That reading is dropped if it scatters the dates more widely.
	if n := len(orders) - 1; n > 0 && orders[n] == YMD && span(written, YMD) > span(written, orders[0]) {
		orders = orders[:n]
	}
	for i, w := range written {
		for _, other := range orders[1:] {
			if w.in[other] != w.in[orders[0]] {
				r := s.body[i]
				return 0, s.errorAt(Ambiguous, r, s.date, "the date %q is ambiguous: it may be %v or %v", r.cell(s.date), w.in[orders[0]], w.in[other]).settledBy(flagDateOrder)
			}
		}
	}
	return orders[0], nil
}

// span returns the days from the first date to the last.
func span(written []writtenDate, o DateOrder) day {
	first, last := written[0].in[o], written[0].in[o]
	for _, w := range written {
		first, last = min(first, w.in[o]), max(last, w.in[o])
	}
	return last - first
}
