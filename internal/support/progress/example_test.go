package progress_test

import (
	"context"
	"fmt"

	"github.com/polyjump/polyjump/internal/support/progress"
)

func ExampleReport() {
	ctx := progress.With(context.Background(), func(task string, fraction float64) { fmt.Println(task, fraction) })
	progress.Report(ctx, "sweeping", 0.5)
	progress.Report(progress.With(ctx, nil), "one point", 0.9)
	// Output: sweeping 0.5
}
