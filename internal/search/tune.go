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
	aroundCount    = int(Knob("around", 64))
	plainBefore    = int(Knob("before", 9))
	plainAfter     = int(Knob("after", 3))
	reachFactor    = Knob("reach", 2)
	waitWeight     = Knob("wait", 0.2)
	meanRemoved    = Knob("removed", 10)
	longestString  = Knob("string", 12)
	keepChance     = Knob("keep", 0.15)
	keepMore       = Knob("keepmore", 0.7)
	recutChance    = Knob("recut", 0.03)
	exchangeChance = Knob("exchange", 0.4)
	wideChance     = Knob("wide", 0.05)
	blinkChance    = Knob("blink", 0.01)
	daringChance   = Knob("daring", 0.1)
	fleetChance    = Knob("fleet", 0.3)
	dissolveChance = Knob("dissolve", 0.002)
	launchChance   = Knob("launch", 0.005)
	shrinkChance   = Knob("shrink", 0.3)
	siblingChance  = Knob("sibling", 0.15)
	firstHeat      = Knob("h0", 0.5)
	lastHeat       = Knob("h1", 0.06)
	validShare     = Knob("valid", 0.7)
	penaltyStep    = Knob("pstep", 1.03)
	patience       = Knob("patience", 20)
	fewestStrings  = Knob("smin", 2)
	mixedHeat      = Knob("hm", 0.4)
	fixedHeat      = Knob("hf", 0)
	windowHeat     = Knob("hw", 2.5)
	firstFluidity  = Knob("fluid", 0.7)
	fluidUntil     = Knob("until", 0.8)
	floorShare     = Knob("floor", 0.7)
	swapChance     = Knob("swap", 0.15)
	refitDraws     = int(Knob("draws", 8))
	refitShort     = Knob("short", 0.03)
	refitMargin    = Knob("margin", 0.03)
	shiftDepth     = int(Knob("depth", 10))
	shareCount     = int(Knob("sharecount", 8))
	smallShare     = Knob("small", 0.25)
	partBlinks     = Knob("pblink", 4)
	newShift       = Knob("newshift", 0)
	relaunchChance = Knob("relaunch", 0.8)
	splitLaunch    = Knob("slaunch", 0.1)
	splitHeat      = Knob("hs", 0.4)
	shortRemoved   = Knob("rshort", 4)
	windowRemoved  = Knob("wremoved", 12)
	windowString   = Knob("wstring", 12)
	squeezeChance  = Knob("squeeze", 0.02)
	windowBefore   = 20
	windowAfter    = 10
	plainFluidity  = Knob("pfluid", 0)
	shortcutRefund = Knob("srefund", 5)
	movesPerStep   = int(Knob("step", 4))
	seedWindow     = int(Knob("window", 32))
	reconnectShare = Knob("rshare", 0.5)
	firstPenalty   = Knob("p0", 10)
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
