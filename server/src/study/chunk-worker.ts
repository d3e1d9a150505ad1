// The script of a worker thread.
import { parentPort } from "node:worker_threads";
// Loading the analyses defines their jobs.
import "../analyses";
import { carryOut, type Assignment } from "../engine/work/assignment";

parentPort?.on("message", (assignment: Assignment) => void carryOut(assignment));
