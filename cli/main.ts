#!/usr/bin/env node
import { reportFailure, runProgram } from "./program.ts";
import { processTerminal } from "./terminal.ts";
import { optimiseLater } from "./warm-up.ts";

optimiseLater();
const args = process.argv.slice(2);
const terminal = processTerminal();
// A callback's error, as in a server, has no command above it to catch it.
process.on("uncaughtException", (error) => process.exit(reportFailure(error, args, terminal)));
process.exitCode = await runProgram(args, terminal);
