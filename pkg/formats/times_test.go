package formats

import (
	"fmt"
	"strings"
	"testing"
)

func TestClockWindowsAreSettledOnReading(t *testing.T) {
	for _, c := range []struct {
		shifts, windows, want string
		noted                 bool
	}{
		{`["18:00", "06:00"]`, `["19:00", "04:00"]`, "[{1140 1680}]", false},
		{`["18:00", "06:00"]`, `["01:00", "03:00"], ["19:00", "20:00"]`, "[{1500 1620} {1140 1200}]", true},
		{`["18:00", "06:00"]`, `["00:00", "03:00"]`, "[{1440 1620}]", true},
		{`["18:00", "06:00"]`, `[null, "03:00"]`, "[{0 1620}]", true},
		{`["18:00", "06:00"]`, `["17:00", "18:00"]`, "[{1020 1080}]", false},
		{`["18:00", "06:00"]`, `[60, 180], ["1h", "3h"]`, "[{60 180} {60 180}]", false},
		{`["18:00", "06:00"]}, {"id": "u", "capacity": 1, "shift": ["02:00", null]`, `["01:00", "03:00"]`, "[{60 180}]", false},
		{`null`, `["01:00", null]`, "[{60 +Inf}]", false},
	} {
		// The orders come first, so the windows are read before the shifts are known.
		p, notes := mustDecodeProblem(t, fmt.Sprintf(`{"orders": [{"id": "a", "x": 1, "y": 0, "demand": 1, "windows": [%s]}],
			"depots": [{"id": "dc", "x": 0, "y": 0}], "vehicle_types": [{"id": "t", "capacity": 1, "shift": %s}]}`, c.windows, c.shifts))
		noted := strings.Contains(strings.Join(notes, ""), `(18:00) are taken to lie on the next day: "a"`)
		if got := fmt.Sprint(p.Orders[0].Windows); got != c.want || noted != c.noted {
			t.Errorf("%s in %s: got %s and %q, want %s", c.windows, c.shifts, got, notes, c.want)
		}
		assertRoundTrip(t, p)
	}
}
