// Package cplx has the arithmetic on complex numbers that inner loops need and math/cmplx lacks.
package cplx
