package search

import (
	"os"
	"strconv"
	"sync/atomic"

	"golang.org/x/sys/unix"
)

// Knob reads a setting from the environment.
func Knob(name string, value float64) float64 {
	if v, err := strconv.ParseFloat(os.Getenv("K_"+name), 64); err == nil {
		return v
	}
	return value
}

var (
	aroundCount    = int(Knob("around", 48))
	beforeCount    = int(Knob("before", 20))
	afterCount     = int(Knob("after", 8))
	reachFactor    = Knob("reach", 2)
	waitWeight     = Knob("wait", 0.2)
	meanRemoved    = Knob("removed", 10)
	longestString  = Knob("string", 10)
	keepChance     = Knob("keep", 0.5)
	keepMore       = Knob("keepmore", 0.7)
	recutChance    = Knob("recut", 0.1)
	exchangeChance = Knob("exchange", 0.15)
	wideChance     = Knob("wide", 0.03)
	blinkChance    = Knob("blink", 0.01)
	daringChance   = Knob("daring", 0.1)
	fleetChance    = Knob("fleet", 0.1)
	dissolveChance = Knob("dissolve", 0.01)
	launchChance   = Knob("launch", 0.01)
	shrinkChance   = Knob("shrink", 0.3)
	siblingChance  = Knob("sibling", 0.7)
	firstHeat      = Knob("h0", 0.7)
	lastHeat       = Knob("h1", 0.02)
	validShare     = Knob("valid", 0.4)
	penaltyStep    = Knob("pstep", 1.03)
	patience       = Knob("patience", 10)
	fewestStrings  = Knob("smin", 2)
	firstPenalty   = Knob("p0", 5)
)

var cpuClock = Knob("cpu", 0) > 0

// Moves counts moves.
var Moves atomic.Int64

var stat [16]atomic.Int64

// Stats returns counters.
func Stats() (s string) {
	for i := range stat {
		if v := stat[i].Swap(0); v != 0 {
			s += " " + strconv.Itoa(i) + ":" + strconv.FormatInt(v, 10)
		}
	}
	return s
}

func threadTime() int64 {
	var ts unix.Timespec
	_ = unix.ClockGettime(unix.CLOCK_PROCESS_CPUTIME_ID, &ts)
	return ts.Nano()
}
