package main

import (
	"reflect"
	"testing"
)

func TestJSONFolderAndWorkbookGiveOnePlan(t *testing.T) {
	const sample = "../../pkg/formats/testdata/sheets"
	solve := func(problem string) any {
		plan := decodePlan(t, kervan(t, "solve", problem, "--iterations", "2000", "--workers", "2", "--out", "-").exits(exitDone).stdout)
		return []any{plan.Cost, plan.Routes, plan.Unassigned}
	}
	want := solve(sample + ".json")
	for _, problem := range []string{sample, sample + ".xlsx"} {
		if got := solve(problem); !reflect.DeepEqual(got, want) {
			t.Errorf("%s gives\n%+v\nbut the JSON gives\n%+v", problem, got, want)
		}
	}
}
