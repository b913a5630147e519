package tabular

import (
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/kervan-vrp/kervan/internal/files/sheet"
)

// table is a sheet with a header.
type table struct {
	grid
	role       string
	fields     []field
	fieldByKey map[string]field
	header     sheet.Row
	columns    []column
	// byKey lists the columns of each field, from left to right.
	byKey map[string][]column
	// loads lists the columns of each load by dimension.
	loads map[string][]column
	// listsPlates says that the mapping calls the ids plates, so that each row is one vehicle.
	listsPlates bool
	// declined holds the keys that are to have no column.
	declined map[string]bool
	// samples holds an early cell of each column.
	samples map[int]string
	// rowCount counts the rows below the header, and plainTimes sums up the numbers in them that are times of day.
	rowCount   int
	plainTimes plainTimes
	// filled counts the cells of each column, and rowNumbers lists the row of each item that was read.
	filled     map[int]int
	rowNumbers []int
	// doubts holds the faults in the columns of each optional rule.
	doubts map[string]*doubt
	// unheaded holds the columns that have values but no heading.
	unheaded map[int]bool
	warned   map[string]bool
	// padded and ragged say, once it is known, that the rows are or are not equally wide.
	padded, ragged bool
	// isSum, if set, tells whether a row adds up those above it.
	isSum func(*record) bool
}

// textKeys are the fields whose cells are never numbers, whatever they look like.
var textKeys = []string{"id", "location", "start", "end", "skills", "route", "vehicle_type", "order", "message",
	"pickup_location", "delivery_location", "reload_depots", "class", "profile", "drives_as", "vehicle", "stop_type", "locked",
	"coordinates", "pickup_coordinates", "delivery_coordinates"}

// chooseColumns keeps one column for each field, the one with the preferred heading. The others become the user's own.
func (t *table) chooseColumns() {
	type slot struct{ key, suffix string }
	chosen := map[slot]*column{}
	for i := range t.columns {
		c := &t.columns[i]
		if c.key == "" {
			continue
		}
		s := slot{key: c.key}
		if m := t.field(c.key).measure; m == load || m == timeOfDay {
			s.suffix = c.suffix
		}
		switch rival := chosen[s]; {
		case rival == nil:
			chosen[s] = c
		case rival.rank > c.rank:
			chosen[s], rival.key = c, ""
		case rival.rank == c.rank:
			t.fail(t.columnPlace(t.header.Number, *c), "column %s is %s too; remove or rename one of them", sheet.ColumnName(rival.index), c.key)
			fallthrough
		default:
			c.key = ""
		}
	}
	t.indexColumns()
}

func (t *table) indexColumns() {
	t.byKey = map[string][]column{}
	for _, c := range t.columns {
		t.byKey[c.key] = append(t.byKey[c.key], c)
	}
}

// assign makes a column a field's or, with no key, the user's own.
func (t *table) assign(c column, key, suffix string) {
	c.key, c.suffix, c.released = key, suffix, key == ""
	t.columns[slices.IndexFunc(t.columns, func(other column) bool { return other.index == c.index })] = c
	t.indexColumns()
}

// release hands fields' columns back to the user.
func (t *table) release(keys ...string) {
	for _, key := range keys {
		if t.has(key) {
			t.assign(t.column(key), "", "")
		}
	}
}

// confirm marks a field's columns as no guess.
func (t *table) confirm(key string) {
	for _, c := range t.byKey[key] {
		c.confirmed = true
		t.assign(c, c.key, c.suffix)
	}
}

// field returns the zero field for a key that the table does not have.
func (t *table) field(key string) field { return t.fieldByKey[key] }

func (t *table) has(key string) bool { return len(t.byKey[key]) > 0 }

// column returns a field's first column. If it has none, every row is empty there.
func (t *table) column(key string) column {
	if !t.has(key) {
		return column{index: -1, key: key}
	}
	return t.byKey[key][0]
}

func (t *table) columnAt(index int) column {
	i, found := slices.BinarySearchFunc(t.columns, index, func(c column, index int) int { return c.index - index })
	if !found {
		return column{index: index}
	}
	return t.columns[i]
}

func (t *table) columnPlace(row int, c column) place {
	at := t.place(row)
	at.table, at.rule = t, t.ruleOf(c)
	if c.index < 0 {
		return at
	}
	if t.supplied {
		at.sheet += ", " + c.heading
		return at
	}
	at.column = sheet.ColumnName(c.index)
	if c.heading != "" {
		at.column += fmt.Sprintf(" (%.40s)", strings.Join(strings.Fields(c.heading), " "))
	}
	return at
}

// require reports a field that has no column.
func (t *table) require(key string) bool {
	if !t.has(key) {
		advice := ""
		if t.role != "" && !t.supplied {
			advice = fmt.Sprintf("; if it has another heading, name it with --column %s=HEADING", strings.TrimPrefix(t.role+"."+key, "orders."))
		}
		t.fail(t.place(t.header.Number), "there is no %s column among %s%s", key, listHeadings(t.columns), advice)
	}
	return t.has(key)
}

func listHeadings(columns []column) string {
	const most = 40
	var names []string
	for _, c := range columns[:min(most, len(columns))] {
		names = append(names, fmt.Sprintf("%.60q", c.metaKey()))
	}
	if len(columns) > most {
		names = append(names, fmt.Sprintf("and %d more", len(columns)-most))
	}
	return strings.Join(names, ", ")
}

// records yields the rows below the header, at most limit of them, but not a last row of totals.
func (t *table) records(limit int) iter.Seq[*record] {
	return func(yield func(*record) bool) {
		var held *record
		count, hidden := 0, 0
		for row := range t.rowsAfter(t.header.Number) {
			if held != nil && !yield(held) {
				return
			}
			held = &record{table: t, Row: row}
			count++
			if count > limit {
				t.fail(t.place(0), tooManyRows, limit)
				return
			}
			for _, c := range row.Cells {
				t.filled[c.Column]++
			}
			if row.Hidden {
				hidden++
			}
		}
		if hidden > 0 {
			t.warn(t.place(0), "hidden rows are read too, and there are %d", hidden)
		}
		switch {
		case held == nil:
		case held.isTotal():
			t.warn(t.place(held.Number), "this row of totals is left out")
		default:
			yield(held)
		}
	}
}
