package tabular

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kervan-vrp/kervan/internal/words"
)

// Book is a folder of CSV files, or a workbook.
type Book struct {
	// Names are those of its sheets, or of its files with their extensions.
	Names    []string
	IsFolder bool
	// Open returns the sheet with Names[i]. It is called only for those that are needed.
	Open func(i int) (Source, error)
}

// role is a sheet of a problem, with its names in order of preference.
type role struct {
	required bool
	names    []string
}

var roles = []role{
	{true, []string{"depots", "depot", "warehouses", "warehouse"}},
	{true, []string{"orders", "order", "deliveries", "stores", "customers"}},
	{true, []string{"vehicles", "vehicle_types", "vehicle", "trucks", "fleet"}},
	{false, []string{"distances", "distance", "distance_matrix"}},
	{false, []string{"durations", "duration", "duration_matrix", "travel_times"}},
	{false, []string{"settings"}},
}

// stem returns a sheet's name as roles spell it.
func (b Book) stem(i int) string {
	name := b.Names[i]
	if dot := strings.LastIndexByte(name, '.'); b.IsFolder && dot >= 0 {
		name = name[:dot]
	}
	return normalise(name)
}

// IsTable tells whether a file in a problem's folder would be read as one of its tables.
func IsTable(file string) bool {
	stem := Book{Names: []string{file}, IsFolder: true}.stem(0)
	return slices.ContainsFunc(roles, func(r role) bool { return slices.Contains(r.names, stem) })
}

func (b Book) describe(role string) string {
	if b.IsFolder {
		return role + ".csv"
	}
	return fmt.Sprintf("sheet named %q", role)
}

// sources opens the sheet for each role that has one, by the role's first name.
func (r *reader) sources(b Book) (map[string]Source, error) {
	byStem := map[string][]int{}
	for i := range b.Names {
		byStem[b.stem(i)] = append(byStem[b.stem(i)], i)
	}
	found := map[string]Source{}
	for _, role := range roles {
		key := role.names[0]
		at := slices.IndexFunc(role.names, func(name string) bool { return len(byStem[name]) > 0 })
		if at < 0 {
			r.reportMissing(b, role)
			continue
		}
		sheets := byStem[role.names[at]]
		if len(sheets) > 1 {
			r.fail(place{}, "both %q and %q could hold the %s; keep one", b.Names[sheets[0]], b.Names[sheets[1]], key)
		}
		source, err := b.Open(sheets[0])
		if err != nil {
			return nil, err
		}
		found[key] = source
	}
	return found, r.err()
}

// reportMissing is a fault for a required sheet, and a warning for an optional one that seems to be misnamed.
func (r *reader) reportMissing(b Book, role role) {
	key := role.names[0]
	if role.required {
		present := "nothing to read"
		if len(b.Names) > 0 {
			present = "only " + words.SomeOf(b.Names)
		}
		r.fail(place{}, "there is no %s, but %s", b.describe(key), present)
		return
	}
	for i, name := range b.Names {
		if words.Nearest(b.stem(i), []string{key}) != "" {
			r.warn(place{sheet: name}, "this is not read; if it holds the %s, name it so", key)
		}
	}
}
