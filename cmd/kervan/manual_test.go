package main

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/shlex"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const repository = "../.."

var (
	shellBlock  = regexp.MustCompile("(?s)```(?:sh|bash|console)\n(.*?)```")
	commandLine = regexp.MustCompile(`(?m)(?:^ *(?:\$ )?(?:\w+=\S+ )*|[|(] ?)(?:bin/)?kervan ([^|>&;)\n]*)`)
	makeLine    = regexp.MustCompile("(?m)(?:^|`)(?:\\w+=\\S+ )*make ([a-z][a-z-]*)")
	flagMention = regexp.MustCompile("`(--[a-z-]+)")
	localLink   = regexp.MustCompile(`\]\(([^):#]+)[)#]`)
)

func everyCommand(cmd *cobra.Command) []*cobra.Command {
	commands := []*cobra.Command{cmd}
	for _, child := range cmd.Commands() {
		commands = append(commands, everyCommand(child)...)
	}
	return commands
}

func manualPages(t *testing.T) []string {
	pages, err := filepath.Glob(repository + "/docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	return append(pages, repository+"/README.md")
}

// expectCommandsParse checks the flags and arguments of each kervan command in a script, without running it.
func expectCommandsParse(t *testing.T, source, script string) (commands int) {
	t.Helper()
	for _, match := range commandLine.FindAllStringSubmatch(strings.ReplaceAll(script, "\\\n", " "), -1) {
		commands++
		if err := parseCommand(match[1]); err != nil {
			t.Errorf("%s: kervan %s: %v", source, match[1], err)
		}
	}
	return commands
}

func parseCommand(line string) error {
	words, err := shlex.Split(line)
	if err != nil {
		return err
	}
	cmd, rest, err := newRootCommand().Find(words)
	if err != nil || slices.Contains(rest, "--help") {
		return err
	}
	if err := cmd.ParseFlags(rest); err != nil {
		return err
	}
	if err := cmd.ValidateArgs(cmd.Flags().Args()); err != nil {
		return err
	}
	return cmd.ValidateFlagGroups()
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range everyCommand(newRootCommand()) {
		if expectCommandsParse(t, cmd.CommandPath(), cmd.Example) == 0 {
			t.Errorf("%s has no example", cmd.CommandPath())
		}
		kervan(t, append(strings.Fields(cmd.CommandPath())[1:], "--help")...).exits(exitDone).prints(cmd.Example)
	}
}

func TestManualNamesOnlyWhatExists(t *testing.T) {
	makefile, commands := contentOf(t, repository+"/Makefile"), 0
	for _, page := range manualPages(t) {
		text := contentOf(t, page)
		for _, block := range shellBlock.FindAllStringSubmatch(text, -1) {
			commands += expectCommandsParse(t, page, block[1])
		}
		for _, match := range makeLine.FindAllStringSubmatch(text, -1) {
			if !strings.Contains(makefile, "\n"+match[1]+":") {
				t.Errorf("%s: the Makefile has no target %s", page, match[1])
			}
		}
		for _, match := range localLink.FindAllStringSubmatch(text, -1) {
			if found, _ := filepath.Glob(filepath.Join(filepath.Dir(page), match[1])); len(found) == 0 {
				t.Errorf("%s: the link to %s leads nowhere", page, match[1])
			}
		}
	}
	if commands == 0 {
		t.Error("found no command in the manual")
	}
}

func TestManualHasEveryCommandAndFlag(t *testing.T) {
	var manual strings.Builder
	for _, page := range manualPages(t) {
		manual.WriteString(contentOf(t, page))
	}
	page := contentOf(t, repository+"/docs/cli.md")
	known := []string{"--help"}
	for _, cmd := range everyCommand(newRootCommand())[1:] {
		if !strings.Contains(page, cmd.Name()) {
			t.Errorf("docs/cli.md lacks %s", cmd.CommandPath())
		}
		cmd.LocalFlags().VisitAll(func(flag *pflag.Flag) {
			known = append(known, "--"+flag.Name)
			if !flag.Hidden && !regexp.MustCompile(`--`+flag.Name+`[^a-z-]`).MatchString(manual.String()) {
				t.Errorf("the manual lacks --%s of %s", flag.Name, cmd.CommandPath())
			}
		})
	}
	for _, match := range flagMention.FindAllStringSubmatch(page, -1) {
		if !slices.Contains(known, match[1]) {
			t.Errorf("docs/cli.md has %s, which no command takes", match[1])
		}
	}
}
