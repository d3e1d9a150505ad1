import type { StudySettings } from "../formats/schema/study";
import type { Locate } from "../model/diagnostic";
import type { LocatedCase } from "./load-case";
import type { Sources } from "./sources";

/** What each part of a study is loaded from. */
export interface Loading {
  settings: StudySettings;
  /** Finds a path in the study's own file. */
  locate: Locate;
  grid: LocatedCase;
  sources: Sources;
}
