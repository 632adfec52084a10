package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/polyjump/polyjump/dsl"
	"github.com/polyjump/polyjump/internal/support/limit"
)

// registerTable adds the flags that settle what a table leaves open.
func registerTable(cmd *cobra.Command, o *dsl.TableOptions) {
	cmd.Flags().Var(&setting[dsl.DateOrder]{
		target: &o.DateOrder, names: []string{"dmy", "mdy", "ymd"}, values: []dsl.DateOrder{dsl.DMY, dsl.MDY, dsl.YMD},
	}, "date-order", "how to read dates such as 03/04/2015")
	cmd.Flags().Var(&setting[rune]{
		target: &o.Decimal, names: []string{"point", "comma"}, values: []rune(".,"),
	}, "decimal", "the decimal mark of the table")
	cmd.Flags().Var(&setting[rune]{
		target: &o.Delimiter, names: []string{"comma", "semicolon", "tab", "bar", "space"}, values: []rune(",;\t| "),
		synonyms: map[string]string{",": "comma", ";": "semicolon", "\t": "tab", `\t`: "tab", "|": "bar", " ": "space"},
	}, "delimiter", "what separates the table's cells")
	cmd.Flags().Var(&setting[dsl.Percent]{
		target: &o.Percent, names: []string{"number", "fraction"}, values: []dsl.Percent{dsl.PercentNumber, dsl.PercentFraction},
	}, "percent", "whether 1.5% is the number 1.5 or the fraction 0.015")
}

// A setting is a flag that names one of a few values, in any case. It has no default.
type setting[T comparable] struct {
	target   *T
	names    []string
	values   []T
	synonyms map[string]string
}

func (s *setting[T]) Type() string { return strings.Join(s.names, "|") }

func (s *setting[T]) String() string {
	if i := slices.Index(s.values, *s.target); i >= 0 {
		return s.names[i]
	}
	return ""
}

func (s *setting[T]) Set(text string) error {
	i := slices.Index(s.names, cmp.Or(s.synonyms[text], strings.ToLower(text)))
	if i < 0 {
		return fmt.Errorf("must be one of %s", strings.Join(s.names, ", "))
	}
	*s.target = s.values[i]
	return nil
}

// readTable reads a table of quotes, and says what it leaves out.
func (a *app) readTable(path string, m *dsl.Model, o dsl.TableOptions) (name string, t *dsl.Table, err error) {
	name, data, err := a.read(path, limit.TableBytes, limit.ErrTableFile)
	if err != nil {
		return name, nil, err
	}
	t, err = m.ReadTable(name, data, o)
	if err != nil {
		return name, nil, err
	}
	a.diagnose(t.Diagnostics...)
	return name, t, nil
}
