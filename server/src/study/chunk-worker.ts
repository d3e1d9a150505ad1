// The script of a worker thread.
import { parentPort } from "node:worker_threads";
// Loading the analyses defines their jobs.
import "../analyses";
import { carryOut, type WorkOrder } from "../engine/parallel/worker";

parentPort?.on("message", (assignment: WorkOrder) => void carryOut(assignment));
