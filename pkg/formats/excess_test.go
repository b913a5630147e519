package formats

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
)

// Each file goes on with 300 MB of nothing, which takes no room on disk.
func TestALargeFilePastALimitIsRefusedUnread(t *testing.T) {
	const matrix = "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
	for want, c := range map[string]struct{ file, text string }{
		"p: orders: the list is longer than the limit of 1000000":            {"p", `{"orders": [` + strings.Repeat(`{"id":"]"},`, 1_000_000)},
		"p: travel.durations[0]: the list is longer than the limit of 10000": {"p", `{"travel": {"durations": [[` + strings.Repeat("0,", 10_000)},
		"p: travel.profiles.van.costs[1]: the list is longer than the limit": {"p", `{"travel": {"profiles": {"van": {"costs": [[], [` + strings.Repeat("0,", 10_000)},
		"p: shipments: there are more than the limit of 1000000 orders":      {"p", `{"orders": [{},{},{}], "shipments": [` + strings.Repeat(`{},`, 499_999)},
		"p: meta: the nesting is deeper than the limit of 64":                {"p", "\ufeff" + `{"meta": ` + strings.Repeat("[", 64)},
		"p: line 4: the DIMENSION of a matrix is 10001":                      {"p", "DIMENSION: 10001\n" + matrix},
		"p: line 1: the number of customers is 1000001":                      {"p", "1000001 100\n"},
		"p: line 2: the number of vehicle types is 1001":                     {"p", "//\n5 1001 0 0 0 0\n"},
		"p: there are more than the limit of 1000000 customers":              {"p", "1\nVEHICLE\n9 9\n" + strings.Repeat("0 0 0 0 0 0 0\r", 1_000_002)},
		"orders.csv: there are more than the limit of 1000000 rows":          {"orders.csv", "id;demand\r\n" + strings.Repeat("a;1\r\n", 1_000_001)},
		"distances.csv: there are more than the limit of 10000 rows":         {"distances.csv", strings.Repeat("0,1\n", 10_001)},
	} {
		files := sampleFiles(t)
		files[c.file] = c.text + strings.Repeat(" ", unguardedSize)
		path := folderOf(t, files)
		if err := os.Truncate(filepath.Join(path, c.file), 300<<20); err != nil {
			t.Fatal(err)
		}
		if filepath.Ext(c.file) == "" {
			path = filepath.Join(path, c.file)
		}
		var err error
		if used := bytesAllocated(func() { _, _, err = ReadProblem(path) }); used > 60<<20 {
			t.Errorf("%s: it took %d MB", want, used>>20)
		}
		assertInputError(t, err, want)
	}
}

func TestAStreamPastALimitIsNotCopied(t *testing.T) {
	const size = 20 << 20
	stream := io.MultiReader(io.LimitReader(endlessSpaces{}, 100_000), strings.NewReader(`{"depots": [`+strings.Repeat("{},", 10_000)),
		io.LimitReader(endlessSpaces{}, size))
	var err error
	if used := bytesAllocated(func() { _, _, err = DecodeProblem("in", stream) }); used > size*3/2 {
		t.Errorf("it took %d MB", used>>20)
	}
	assertInputError(t, err, "in: depots: the list is longer than the limit of 10000")
}

func TestCountingJSONRefusesNothingWithinTheLimits(t *testing.T) {
	list := func(n int) string { return "[" + strings.Repeat("0,", n-1) + "0]" }
	for name, text := range map[string]string{
		"lists at the limit":   `{"vehicle_types": ` + list(1000) + `, "travel": {"distances": [` + list(10_000) + "]}}",
		"the user's own list":  `{"meta": {"vehicle_types": ` + list(1001) + "}}",
		"orders and shipments": `{"orders": [0,0], "shipments": ` + list(499_999) + "}",
		"a profile's own list": `{"travel": {"profiles": {"costs": {"meta": {"costs": ` + list(10_001) + "}}}}}",
		"commas in a string":   `{"vehicle_types": ["\\", "\"` + strings.Repeat(",[", 1001) + `"]}`,
		"the deepest nesting":  `{"meta": ` + strings.Repeat("[", 63),
		"wrong syntax":         `{"vehicle_types": [}` + strings.Repeat(",", 1001),
	} {
		if err := refuseLargeJSON(name, iotest.OneByteReader(strings.NewReader(text))); err != nil {
			t.Error(err)
		}
	}
}
