package sym

func constantSign(a Expr) int {
	x, _ := a.number()
	return x.sign()
}
