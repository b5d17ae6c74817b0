package render

import "runtime"

// cores has a place for each piece of work that may run at once, across all of the process's renders.
var cores = make(chan struct{}, runtime.GOMAXPROCS(0))

// takeCore waits for a place, and returns the function that gives it back.
func takeCore() (done func()) {
	cores <- struct{}{}
	return func() { <-cores }
}

// SpareCore keeps rendering off one core from now on, so that a server answers its subjects promptly.
// It is called once.
func SpareCore() {
	if cap(cores) > 1 {
		cores <- struct{}{}
	}
}
