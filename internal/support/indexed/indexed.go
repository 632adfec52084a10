package indexed

import (
	"strconv"
	"strings"
)

// Name returns the name of an entry, or base itself if there is no index.
func Name(base string, indices ...int) string {
	if len(indices) == 0 {
		return base
	}
	name := append([]byte(base), '[')
	for _, i := range indices {
		name = append(strconv.AppendInt(name, int64(i), 10), ',')
	}
	name[len(name)-1] = ']'
	return string(name)
}

// Split is the inverse of [Name], and also allows spaces around the indices. For a name
// that is not an entry's, it returns the name itself and false.
func Split(name string) (base string, indices []int, ok bool) {
	open := strings.LastIndexByte(name, '[')
	if open < 1 || !strings.HasSuffix(name, "]") {
		return name, nil, false
	}
	for text := range strings.SplitSeq(name[open+1:len(name)-1], ",") {
		i, err := strconv.Atoi(strings.TrimSpace(text))
		if err != nil {
			return name, nil, false
		}
		indices = append(indices, i)
	}
	return name[:open], indices, true
}

// Expected returns what stands in the brackets of a name such as E[z^2], which is an
// expectation. E[1] is an entry instead.
func Expected(name string) (inner string, ok bool) {
	inner, opens := strings.CutPrefix(name, "E[")
	inner, closes := strings.CutSuffix(inner, "]")
	if !opens || !closes {
		return "", false
	}
	_, _, isEntry := Split(name)
	return inner, !isEntry
}

// Subscript returns indices as a paper sets them below a name: "21", or "12,1" where
// the digits alone would be ambiguous.
func Subscript(indices []int) string {
	digits := make([]string, len(indices))
	separator := ""
	for k, i := range indices {
		digits[k] = strconv.Itoa(i)
		if len(digits[k]) > 1 {
			separator = ","
		}
	}
	return strings.Join(digits, separator)
}

// Fields cuts a list at the commas that stand outside all brackets.
func Fields(list string) (fields []string) {
	start, depth := 0, 0
	for i, r := range list {
		switch {
		case r == '[' || r == '(':
			depth++
		case r == ']' || r == ')':
			depth = max(depth-1, 0)
		case r == ',' && depth == 0:
			fields = append(fields, list[start:i])
			start = i + 1
		}
	}
	return append(fields, list[start:])
}
