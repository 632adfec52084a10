package decimal

import (
	"flag"
	"testing"
)

// TestMain fixes the seed of the property tests; -rapid.seed overrides it.
func TestMain(m *testing.M) {
	flag.Set("rapid.seed", "1")
	m.Run()
}
