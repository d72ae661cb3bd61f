package rimeid_test

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"slices"
	"testing"
)

// exported lists the package's names, and the methods of each type.
func exported(t *testing.T, cgo bool) (names []string, methods map[string][]string) {
	context := build.Default
	context.CgoEnabled = cgo
	found, err := context.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	methods = map[string][]string{}
	for _, path := range append(found.GoFiles, found.CgoFiles...) {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		ast.FileExports(file)
		ast.Inspect(file, func(node ast.Node) bool {
			switch node := node.(type) {
			case *ast.FuncDecl:
				if node.Recv == nil {
					names = append(names, node.Name.Name)
				} else {
					owner := firstName(node.Recv.List[0].Type)
					methods[owner] = append(methods[owner], node.Name.Name)
				}
				return false
			case *ast.TypeSpec:
				names = append(names, node.Name.Name)
			case *ast.ValueSpec:
				for _, name := range node.Names {
					names = append(names, name.Name)
				}
			}
			return true
		})
	}
	return names, methods
}

func firstName(expression ast.Expr) string {
	for node := range ast.Preorder(expression) {
		if name, isName := node.(*ast.Ident); isName {
			return name.Name
		}
	}
	return ""
}

// A missing name would give only "undefined", and not the reason.
func TestEveryNameIsDeclaredWithoutCgo(t *testing.T) {
	names, methods := exported(t, true)
	plainNames, plainMethods := exported(t, false)
	for owner := range plainMethods {
		for _, method := range methods[owner] {
			names = append(names, owner+"."+method)
		}
		for _, method := range plainMethods[owner] {
			plainNames = append(plainNames, owner+"."+method)
		}
	}
	slices.Sort(names)
	slices.Sort(plainNames)
	if !slices.Equal(names, plainNames) || !slices.Contains(names, "Parts.IsExpired") {
		t.Errorf("nocgo.go is out of step:\nwith cgo %v\nwithout  %v", names, plainNames)
	}
}
