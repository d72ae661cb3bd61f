console.log(String(require("rimeid").nextId()));
if (process.argv[2] === "exit") process.exit();
