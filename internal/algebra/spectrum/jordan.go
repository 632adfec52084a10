package spectrum

import (
	"slices"

	"github.com/polyjump/polyjump/sym"
)

// chains turns the basis into Jordan chains. In a chain, N sends the first vector to
// zero and each other to the one before.
//
// Suppose the vectors before u have been made into chains, and write u N in those. A part
// along a vector that has a successor goes away if that successor is subtracted from u.
// What is left is a combination of the chains' ends. If it is zero, u starts a chain.
// Otherwise the same combination of those whole chains, aligned at their ends, is a chain
// too. It takes the place of the longest among them, and u becomes its new end.
func (s *eigenspace) chains() [][]vector {
	var (
		chains      [][]int32 // the numbers of their vectors
		vectors     []vector
		coordinates []vector // of each basis vector, in those vectors
	)
	one, minusOne := scalar(sym.Int(1)), sym.Int(-1)
	for j, u := range s.basis {
		image := vector{}
		for _, k := range u.image.places() {
			s.addMultiple(image, u.image[k], coordinates[k])
		}
		own, longest := vector{int32(j): one}, -1
		for c, chain := range chains {
			for k, next := range chain[1:] {
				if x, ok := image[chain[k]]; ok {
					own[next] = x
					s.addMultiple(u.vector, x.times(minusOne), vectors[next])
				}
			}
			if image[chain[len(chain)-1]] != nil && (longest < 0 || len(chain) >= len(chains[longest])) {
				longest = c
			}
		}
		vectors = append(vectors, u.vector)
		coordinates = append(coordinates, own)
		if longest < 0 {
			chains = append(chains, []int32{int32(j)})
			continue
		}
		for depth := range chains[longest] {
			combination := vector{}
			for _, chain := range chains {
				if x, ok := image[chain[len(chain)-1]]; ok && depth < len(chain) {
					combination[chain[len(chain)-1-depth]] = x
				}
			}
			s.replace(chains[longest][len(chains[longest])-1-depth], combination, vectors, coordinates)
		}
		chains[longest] = append(chains[longest], int32(j))
	}
	if s.err != nil {
		return nil
	}
	monic := make([][]vector, len(chains))
	for c, chain := range chains {
		eigenvector := vectors[chain[0]]
		scale := s.inverse(eigenvector[s.order(eigenvector)[0]])
		for _, j := range chain {
			if scale.compare(one) != 0 {
				vectors[j] = s.scaled(scale, vectors[j])
			}
			monic[c] = append(monic[c], vectors[j])
		}
	}
	return monic
}

// replace puts a combination of the vectors in the place of vector i, which is among
// them, and rewrites the coordinates to match.
func (s *eigenspace) replace(i int32, combination vector, vectors, coordinates []vector) {
	sum := vector{}
	for _, k := range combination.places() {
		s.addMultiple(sum, combination[k], vectors[k])
	}
	vectors[i] = sum
	inverse := s.inverse(combination[i])
	old := s.scaled(inverse.times(sym.Int(-1)), combination) // in the new vectors
	old[i] = inverse
	for _, c := range coordinates {
		if x, ok := c[i]; ok {
			delete(c, i)
			s.addMultiple(c, x, old)
		}
	}
}

// order returns the places of v from the last block to the first, and in each block as
// they come.
func (t *triangular) order(v vector) []int32 {
	places := v.places()
	slices.SortStableFunc(places, func(i, j int32) int { return t.member[j] - t.member[i] })
	return places
}
