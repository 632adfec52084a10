package main

// The call at rho = -0.5 is Alan Lewis's reference price, 16.070154917.
func Example() {
	main()
	// Output:
	// rho -0.5: skewness -0.6810984163, call 16.070
	// rho  0.0: skewness -0.1200210071, call 16.504
	// rho  0.5: skewness 0.5014916930, call 16.857
}
