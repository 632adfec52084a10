// Package internal holds no code. It states the module's layers, and its test
// enforces them. From the lowest to the highest:
//
//	layer       public packages
//	support
//	numeric     expm, density, calibrate
//	algebra     poly, basis, sym, generator
//	graph       expr
//	stochastic  process, simulate, pricing, verify
//	language    dsl
//	command     cmd, examples, bench
//
// Each layer also has the packages under internal/ in the directory of its name.
// A package imports only its own layer and lower ones. Tests may import any.
//
// Three more rules hold:
//
//   - Only tests import the packages under internal/testing.
//   - Package dsl, and so every library, links no fonts and no plotting.
//   - The command can do nothing that a Go program cannot: internal/command/cli
//     imports only public packages, support and its own layer.
package internal
