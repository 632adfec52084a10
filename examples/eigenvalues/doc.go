// Eigenvalues proves Proposition 4.3 of Filipović and Willems for one to six
// factors: if kappa is triangular, the eigenvalues of G_2 in the linear
// jump-diffusion are
//
//	0,  -kappa_ii,  -kappa_ii - kappa_jj + (Sigma Sigma')_ij + xi E[z_i z_j],
//
// whatever the parameters and whatever the joint law of the jumps z.
package main
