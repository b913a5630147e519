package formats

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/kervan-vrp/kervan/internal/files/words"
	"github.com/kervan-vrp/kervan/pkg/models"
)

const rulesPlan = "plan-v1-rules.json"

func decodeRulesPlan(t *testing.T, text string) (*models.Problem, *models.Plan) {
	t.Helper()
	p := mustReadProblem(t, "testdata/"+rulesProblem)
	plan, err := decodePlan("in", []byte(text), p)
	if err != nil {
		t.Fatal(err)
	}
	return p, plan
}

func TestAPlanWithEveryKindOfStopIsWrittenAsItIsRead(t *testing.T) {
	whole := sampleText(t, rulesPlan)
	derived := regexp.MustCompile(`,"(arrival|late)":[0-9.]+|,"(load|pickup)":\[[0-9.,]+\]|"(distance|return)": [0-9.]+,`)
	for _, text := range []string{whole, derived.ReplaceAllString(whole, "")} {
		p, plan := decodeRulesPlan(t, text)
		if err := models.Check(p, plan); err != nil {
			t.Error(err)
		}
		assertEqual(t, planAs(t, JSON, p, plan), whole)
	}
	if err := compileSchema(t, "plan").Validate(jsonTree(t, []byte(whole))); err != nil {
		t.Error(err)
	}
}

func TestAPlanIsJudgedOnTheTimesAndBreaksThatItStates(t *testing.T) {
	for _, c := range [][3]string{
		{`"departure":761,"id":"lunch"`, `"departure":750,"id":"lunch"`, "rest: route 1 drives for more than 120 minutes"},
		{`"id":"lunch"`, `"id":"rest"`, `break: route 1 lacks break "lunch", which is always taken`},
		{`"start":580,"departure":600`, `"start":579,"departure":599`, `stated_time: route 1 states that it starts loading at depot "hub" at 579`},
		{`,"late":78}` + ",\n        ", `,"late":7},`, `stated_time: route 1 states that it is 7 minutes late for order "bakery", but it is 78`},
		{`[8,350]`, `[8,35]`, `stated_load: route 1 states a load of [8 35] after depot "hub", but it is [8 350]`},
	} {
		if err := models.Check(decodeRulesPlan(t, editedSample(t, rulesPlan, c[0], c[1]))); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("want %s\n got %v", c[2], err)
		}
	}
}

func TestBareStopsGetTheirBreaks(t *testing.T) {
	for _, reload := range []string{`{"type": "reload"}`, `{"depot": "hub"}, {"type": "break", "id": "lunch"}`, `{"depot": "hub", "start": 580}`} {
		p, plan := decodeRulesPlan(t, `{"routes": [{"vehicle_type": "courier", "stops": [{"order": "papers"}, {"order": "papers"}]},
			{"vehicle_type": "lorry", "stops": [{"order": "market", "quantity": 10}, `+reload+`,
				{"order": "market", "quantity": 6}, {"order": "bakery"}, {"order": "cages"}]}]}`)
		if err := models.Check(p, plan); err != nil || words.Tidy(plan.Cost.Total) != 830.833333 {
			t.Errorf("%s: %v at %v", reload, err, plan.Cost.Total)
		}
	}
}

func TestExtremeNumbersGiveAVerdict(t *testing.T) {
	problem, plan := jsonTree(t, []byte(sampleText(t, rulesProblem))), jsonTree(t, []byte(sampleText(t, rulesPlan)))
	judged := 0
	judge := func(string, any) {
		problemText, _ := json.Marshal(problem)
		planText, _ := json.Marshal(plan)
		p, _, err := DecodeProblem("in", bytes.NewReader(problemText))
		if err != nil {
			return
		}
		read, err := decodePlan("in", planText, p)
		if err != nil {
			return
		}
		judged++
		judgeAndWrite(t, p, read)
		scheduleLeniently(p, read)
		judgeAndWrite(t, p, read)
	}
	values := []any{nil, 0, 1e-6, 1e15, -1e15}
	eachEdit(problem, values, judge)
	eachEdit(plan, values, judge)
	if judged < 1000 {
		t.Errorf("only %d plans were judged", judged)
	}
}

func TestGeoJSONHasEveryKindOfStop(t *testing.T) {
	p, plan := decodeRulesPlan(t, sampleText(t, rulesPlan))
	var got []string
	for _, f := range geoJSONOf(t, p, plan).Features[2:] {
		line := fmt.Sprint(f.Properties["kind"])
		for _, key := range []string{"type", "order", "depot", "break", "pickup", "late"} {
			if value, given := f.Properties[key]; given {
				line += fmt.Sprint(" ", value)
			}
		}
		if f.Geometry != nil {
			line += " " + string(f.Geometry.Coordinates)
		}
		got = append(got, line)
	}
	assertEqual(t, got, []string{
		"route [[27.21,38.46],[27.11,38.46],[27.05,38.39],[27.11,38.46],[27.13,38.42],[27.13,38.42],[27.21,38.46]]",
		"stop delivery market [2.5 50] [27.11,38.46]", "break rest", "reload hub [27.05,38.39]", "stop delivery market [1.5 30] [27.11,38.46]",
		"stop delivery bakery 78 [27.13,38.42]", "break lunch", "stop delivery cages [3 60] [27.13,38.42]",
		"route [[27.11,38.46],[27.13,38.42],[27.21,38.46]]", "stop pickup papers [27.11,38.46]", "stop delivery papers [27.13,38.42]",
		"unassigned pickup piano", "unassigned delivery piano",
	})
}
