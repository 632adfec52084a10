// Package sweep evaluates results on a grid of inputs, in parallel and in order.
//
// Each worker compiles the results once and then only rebinds the inputs. The
// last axis varies fastest. A row depends on its point alone, so neither the
// number of workers nor the split into shards changes it.
package sweep
