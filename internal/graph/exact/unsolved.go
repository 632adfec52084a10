package exact

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/polyjump/polyjump/internal/algebra/spectrum"
	"github.com/polyjump/polyjump/internal/graph/dag"
	"github.com/polyjump/polyjump/sym"
)

// unsolved returns exp(tA) v with a symbol for each element. An element is determined
// by the date and by the equations and initial values of the rows that it depends on.
// Its symbol is a digest of those, so the same moment has the same symbol in whatever
// system it was computed. It returns nil if the rows have no distinct names.
func unsolved(n *dag.Node, a [][]sym.Expr) []sym.Expr {
	m, err := spectrum.NewMatrix(n.Pattern, a[0], nil)
	if err != nil || n.RowName == nil {
		return nil
	}
	names := make([]string, len(m))
	for i := range names {
		names[i] = n.RowName(i)
	}
	if len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(m) {
		return nil
	}
	out, digests := make([]sym.Expr, len(m)), make([]string, len(m))
	for _, rows := range m.Blocks() {
		var equations []string
		for _, i := range rows {
			var terms []string
			for _, e := range m[i] {
				terms = append(terms, fmt.Sprintf("%q %q %q", names[e.Col], digests[e.Col], e.Value))
			}
			slices.Sort(terms)
			equations = append(equations, fmt.Sprintf("%q %q %q", names[i], a[1][i], terms))
		}
		slices.Sort(equations)
		digest := fmt.Sprintf("%x", sha256.Sum256([]byte(a[2][0].String()+"\n"+strings.Join(equations, "\n"))))
		for _, i := range rows {
			digests[i], out[i] = digest, a[1][i]
			if len(m[i]) > 0 {
				out[i] = sym.Symbol(names[i] + "#" + digest)
			}
		}
	}
	return out
}
