package quotes

import (
	"regexp"
	"sync"
)

// pattern returns a regular expression that is compiled on first use, so that a
// run which reads no table does not pay for it.
func pattern(expr string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expr) })
}
