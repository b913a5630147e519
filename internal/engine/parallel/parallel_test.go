package parallel

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"
)

func TestRangesCoverEachNumberOnce(t *testing.T) {
	for _, cores := range []int{0, 1, 5} {
		counts := make([]int, 103)
		finished := Team{Cores: cores}.Ranges(len(counts), 10, func(from, to int) {
			for i := from; i < to; i++ {
				counts[i]++
			}
		})
		if !finished || slices.Min(counts) != 1 || slices.Max(counts) != 1 {
			t.Errorf("%d cores: %v, %v", cores, finished, counts)
		}
	}
}

func TestAStoppedTeamStartsNoMoreWork(t *testing.T) {
	var calls atomic.Int64
	team := Team{Cores: 3, Stop: func() bool { return calls.Load() >= 10 }}
	if team.Each(100, func(int) { calls.Add(1) }) || calls.Load() > 12 {
		t.Errorf("it made %d calls", calls.Load())
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause, _ := recover().(string); !strings.HasPrefix(cause, "no luck") {
			t.Errorf("recovered %q", cause)
		}
	}()
	Team{Cores: 2}.Each(4, func(int) { panic("no luck") })
}
