package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/kervan-vrp/kervan/pkg/models"
)

// asCommand makes the test binary act as kervan, for the tests that need a process of their own.
const asCommand = "KERVAN_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

type outcome struct {
	*testing.T
	status         int
	stdout, stderr string
}

// kervan runs a command line in this process.
func kervan(t *testing.T, args ...string) outcome {
	return kervanWithInput(t, "", args...)
}

func kervanWithInput(t *testing.T, stdin string, args ...string) outcome {
	var stdout, stderr strings.Builder
	root := newRootCommand()
	root.SetArgs(append([]string{}, args...))
	root.SetIn(strings.NewReader(stdin))
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	status := execute(t.Context(), root)
	return outcome{t, status, stdout.String(), stderr.String()}
}

func (o outcome) exits(status int) outcome {
	o.Helper()
	if o.status != status {
		o.Fatalf("exit status %d, want %d\n%s%s", o.status, status, o.stdout, o.stderr)
	}
	return o
}

func (o outcome) prints(texts ...string) outcome {
	o.Helper()
	expectTexts(o.T, "standard output", o.stdout, texts...)
	return o
}

func (o outcome) warns(texts ...string) outcome {
	o.Helper()
	expectTexts(o.T, "standard error", o.stderr, texts...)
	return o
}

func expectTexts(t *testing.T, name, content string, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if !strings.Contains(content, text) {
			t.Errorf("%s lacks %q:\n%.2000s", name, text, content)
		}
	}
}

func tempFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func decodePlan(t *testing.T, content string) models.Plan {
	t.Helper()
	var plan models.Plan
	if err := json.Unmarshal([]byte(content), &plan); err != nil {
		t.Fatalf("%v in %.500s", err, content)
	}
	return plan
}

func TestBadUsage(t *testing.T) {
	for line, want := range map[string]string{
		"slove":                          "solve",
		"solve":                          "needs PROBLEM",
		"solve a b":                      `argument "b"`,
		"solve a --time":                 "unknown flag",
		"solve a --time-limit 0":         "above 0",
		"solve a --time-limit -3s":       "above 0",
		"solve a --time-limit soon":      "such as 30s",
		"solve a --time-limit NaN":       "such as 30s",
		"solve a --iterations 1.5":       "whole number",
		"solve a --workers -1":           "whole number",
		"solve a --method best":          "auto, threshold, setcover",
		"solve a --skip quick":           `"quick" is not`,
		"check a":                        "needs PLAN",
		"check a b --rounding up":        "none, round, trunc1",
		"report a b":                     `"out" not set`,
		"generate --orders 0":            "from 1 to",
		"generate --orders 1000000000":   "from 1 to",
		"generate --out problem.xlsx":    "name a .json file",
		"generate --out no/problem.json": "does not exist",
		"completion cmd":                 "invalid argument",
	} {
		t.Run(line, func(t *testing.T) {
			if got := kervan(t, strings.Fields(line)...).exits(exitBadInput).warns(want); got.stdout != "" {
				t.Errorf("standard output has %q", got.stdout)
			}
		})
	}
}

func TestVersionAndCompletion(t *testing.T) {
	kervan(t, "version").exits(exitDone).prints("kervan " + releaseVersion())
	for _, shell := range []string{"bash", "zsh", "fish"} {
		kervan(t, "completion", shell).exits(exitDone).prints(shell + " completion")
	}
	kervan(t, "__complete", "solve", "--method", "").exits(exitDone).prints("setcover")
}

func TestFlagsWinOverTheEnvironment(t *testing.T) {
	flags := pflag.NewFlagSet("test", pflag.ContinueOnError)
	given, left, local := flags.Int("given", 0, ""), flags.Int("max-jobs", 0, ""), flags.Int("local", 0, "")
	fromEnvironment(flags, "given", "max-jobs")
	for _, variable := range []string{"KERVAN_GIVEN", "KERVAN_MAX_JOBS", "KERVAN_LOCAL"} {
		t.Setenv(variable, "2")
	}
	if err := flags.Parse([]string{"--given", "1"}); err != nil {
		t.Fatal(err)
	}
	if err := applyEnvironment(flags); err != nil || *given != 1 || *left != 2 || *local != 0 {
		t.Errorf("got %d, %d, %d and %v, want 1, 2, 0", *given, *left, *local, err)
	}
	flags.Lookup("max-jobs").Changed = false
	t.Setenv("KERVAN_MAX_JOBS", "many")
	if err := applyEnvironment(flags); err == nil || !strings.Contains(err.Error(), "KERVAN_MAX_JOBS") {
		t.Errorf("a bad value gave %v, want the variable's name", err)
	}
}
