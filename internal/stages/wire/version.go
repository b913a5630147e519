// Package wire encodes problems and routes for tasks, results and saved states. Decoding trusts nothing.
package wire

import (
	"fmt"

	"github.com/kervan-vrp/kervan/internal/engine/instance"
)

// Version is the newest version of tasks, results and saved states. This release reads every earlier one too.
const Version = 3

// LocksVersion is the lowest version of the state of a run with locks, even if what they leave needs less.
const LocksVersion = 2

// version1 lists what a reader of version 1 honours. It would solve a problem with any other feature wrongly.
const version1 = instance.MixedFleet | instance.LimitedFleet | instance.Splits | instance.Optional | instance.Skills |
	instance.Windows | instance.SeveralWindows | instance.ShiftEnds | instance.Setups |
	instance.MaxDuration | instance.MaxDistance | instance.HourlyCost

// VersionOf returns the lowest version that holds an instance.
func VersionOf(in *instance.Instance) uint32 {
	switch {
	case in.OnRoads():
		return 3
	case in.Features().Within(version1):
		return 1
	}
	return 2
}

// CheckVersion refuses a message that this release cannot read.
func CheckVersion(version uint32) error {
	if version < 1 || version > Version {
		return fmt.Errorf("its format has version %d, and this release reads versions 1 to %d", version, Version)
	}
	return nil
}
