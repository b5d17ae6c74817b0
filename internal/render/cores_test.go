package render

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
)

func TestRendersTogetherLeaveACoreFree(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	defer func(all chan struct{}) { cores = all }(cores)
	synctest.Test(t, func(t *testing.T) {
		cores = make(chan struct{}, 4)
		SpareCore()
		var started atomic.Int32
		var renders sync.WaitGroup
		finish := make(chan struct{})
		for range 2 {
			renders.Go(func() {
				_ = Renderer{}.each(t.Context(), "", 5, func(context.Context, int) error {
					started.Add(1)
					<-finish
					return nil
				})
			})
		}
		synctest.Wait()
		atOnce := started.Load()
		close(finish)
		renders.Wait()
		if atOnce != 3 || started.Load() != 10 {
			t.Errorf("%d pieces ran at once and %d in all, want 3 and 10", atOnce, started.Load())
		}
	})
}
