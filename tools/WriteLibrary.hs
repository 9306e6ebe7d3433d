-- | Asks GHC for the interface facts of the bundled packages, and writes the tables of src/library/data.
--
-- Usage: WriteLibrary LIBDIR FOLDER. docs/library.md has the full command and the format.
module Main (main) where

import Control.Monad (forM)
import Control.Monad.IO.Class (liftIO)
import Data.List (sort, sortOn)
import Data.Map.Strict (Map)
import Data.Map.Strict qualified as Map
import Data.Maybe (isNothing)
import Data.Set qualified as Set
import GHC hiding (Token)
import GHC.Builtin.Types (cTupleTyCon, sumTyCon, tupleTyCon, zonkAnyTyCon)
import GHC.Core.FamInstEnv (famInstEnvElts, fi_fam, fi_tys)
import GHC.Core.FVs (orphNamesOfTypes)
import GHC.Core.InstEnv (instEnvElts, is_cls_nm, is_flag, is_tys)
import GHC.Driver.Env (hscEPS, hsc_units)
import GHC.Driver.Main (hscGetModuleInterface)
import GHC.Types.Avail (AvailInfo (..))
import GHC.Types.Basic (Boxity (..), isSafeOverlap)
import GHC.Types.Name (getOccString, isValName, nameOccName)
import GHC.Types.Name.Set (nameSetElemsStable)
import GHC.Types.SafeHaskell (getSafeMode)
import GHC.Unit.External (ExternalPackageState (..))
import GHC.Unit.Info
import GHC.Unit.Module.Deps (dep_orphs)
import GHC.Unit.Module.ModIface (ModIfaceBackend (..))
import GHC.Unit.State (listUnitInfo)
import Library.Encode
import System.Environment (getArgs)
import System.Exit (die)
import System.IO (IOMode (WriteMode), hPutStr, hSetEncoding, utf8, withFile)
import Text.Printf (printf)

bundledPackages :: [String]
bundledPackages =
  words "array base bytestring containers deepseq ghc-bignum ghc-internal ghc-prim mtl stm text transformers"

-- | A module of an installed package.
data Listed = Listed {package :: UnitInfo, listed :: Module, exposed :: Bool}

-- | The modules of the bundled packages, by name.
type Library = Map String (Listed, ModIface)

main :: IO ()
main = do
  arguments <- getArgs
  case arguments of
    [libdir, folder] -> runGhc (Just libdir) tables >>= mapM_ (write folder)
    _ -> die "usage: WriteLibrary LIBDIR FOLDER"

-- | Rows are sorted by their first word alone, so that instances keep their order.
write :: FilePath -> (String, [[String]]) -> IO ()
write folder (name, rows) = withFile (folder ++ "/" ++ name ++ ".txt") WriteMode $ \handle -> do
  hSetEncoding handle utf8
  hPutStr handle (unlines (map unwords (sortOn (take 1) rows)))

tables :: Ghc [(String, [[String]])]
tables = do
  _ <- setSessionDynFlags =<< getSessionDynFlags
  session <- getSession
  let installed = concatMap modulesOf (listUnitInfo (hsc_units session))
      isBundled each = unitPackageNameString (package each) `elem` bundledPackages
      byName modules = Map.fromList [(nameOf (listed each), each) | each <- sortOn exposed modules]
      bundled = byName (filter isBundled installed)
  library <- forM bundled (\each -> (each,) <$> liftIO (hscGetModuleInterface session (listed each)))
  loaded <- liftIO (hscEPS session)
  let fixities = fixitiesOf library
      ofClasses = select library classInstance (instEnvElts (eps_inst_env loaded))
      ofFamilies = select library (familyInstance fixities) (famInstEnvElts (eps_fam_inst_env loaded))
      (classRows, familyRows) = (map classInstance ofClasses, map (familyInstance fixities) ofFamilies)
      -- No module exports ZonkAny, but @:kind!@ prints it.
      unexported = getName zonkAnyTyCon : tuples
      roots = unexported ++ [name | (_, name, _) <- exports library] ++ mentions (concat (classRows ++ familyRows))
  entities <- closure fixities Map.empty roots
  pure
    [ ("modules", moduleRows library ofClasses),
      ("unbundled", map describe (Map.elems (byName installed `Map.difference` bundled))),
      ("exports", exportRows library),
      ("entities", [map (spell library) (Reference name : row) | (name, row) <- Map.toList entities]),
      ("instances", map (map (spell library)) classRows),
      ("equations", map (map (spell library)) familyRows),
      ("mentions", mentionRows library ofClasses ofFamilies)
    ]

nameOf :: Module -> String
nameOf = moduleNameString . moduleName

isIn :: Library -> Module -> Bool
isIn library home = nameOf home `Map.member` library

number :: Library -> Module -> String
number library home = printf "%03d" (Map.findIndex (nameOf home) library)

-- | A name as a key of some module. The constructor @(# #)@ is renamed, since a word has no space.
keyIn :: Library -> Module -> Name -> String
keyIn library home name = number library home ++ (if isValName name then "'" else ".") ++ text
  where
    text = if getOccString name == "(# #)" then "MkSolo#" else getOccString name

key :: Library -> Name -> String
key library name = keyIn library (nameModule name) name

spell :: Library -> Token -> String
spell _ (Word text) = text
spell library (Reference name) = key library name
spell library (Home home) = number library home

fixitiesOf :: Library -> Fixities
fixitiesOf library name = mi_fix_fn (mi_final_exts interface) (nameOccName name)
  where
    (_, interface) = library Map.! nameOf (nameModule name)

-- | Puts instances in a fixed order, and leaves out those of other packages' classes, such as @Lift@ and @Binary@.
select :: NamedThing found => Library -> (found -> [Token]) -> [found] -> [found]
select library encode = sortOn (key library . getName) . filter (all (isIn library . nameModule) . mentions . encode)

describe :: Listed -> [String]
describe each = [nameOf (listed each), unitPackageIdString (package each), if exposed each then "exposed" else "hidden"]

moduleRows :: Library -> [ClsInst] -> [[String]]
moduleRows library found = map row (Map.elems library)
  where
    safe = Set.fromList [nameModule (getName each) | each <- found, isSafeOverlap (is_flag each)]
    row (each, interface) =
      [number library (listed each)]
        ++ describe each
        ++ [if listed each `Set.member` safe then "safe" else "-"]
        ++ [if getSafeMode (mi_trust interface) `elem` [Sf_Safe, Sf_SafeInferred, Sf_Trustworthy] then "trusted" else "-"]
        ++ sort [number library home | home <- orphans interface, isIn library home]

-- | Each module that can be imported with each name that it exports, and that name's parent if it has one.
exports :: Library -> [(Module, Name, [Name])]
exports library =
  [ (listed each, name, parent)
    | (each, interface) <- Map.elems library,
      exposed each,
      (name, parent) <- concatMap exported (mi_exports interface)
  ]

-- | A name that is exported both with and without a parent keeps the parent.
exportRows :: Library -> [[String]]
exportRows library = map (uncurry (:)) (Map.toList (Map.fromListWith max (map row (exports library))))
  where
    row (home, name, parent) = (keyIn library home name, number library (nameModule name) : map (key library) parent)

mentionRows :: Library -> [ClsInst] -> [FamInst] -> [[String]]
mentionRows library ofClasses ofFamilies = [name : Set.toList found | (name, found) <- Map.toList owners]
  where
    heads = [(is_cls_nm each, is_tys each) | each <- ofClasses] ++ [(fi_fam each, fi_tys each) | each <- ofFamilies]
    owners =
      Map.fromListWith
        Set.union
        [ (key library name, Set.singleton (key library owner))
          | (owner, types) <- heads,
            name <- nameSetElemsStable (orphNamesOfTypes types)
        ]

-- | The modules that a package defines. One that it re-exports is listed by the package that defines it.
modulesOf :: UnitInfo -> [Listed]
modulesOf unit =
  [Listed unit (mkModule (mkUnit unit) name) True | (name, origin) <- unitExposedModules unit, isNothing origin]
    ++ [Listed unit (mkModule (mkUnit unit) name) False | name <- unitHiddenModules unit]

-- | Each name, with its parent if it has one.
exported :: AvailInfo -> [(Name, [Name])]
exported (Avail name) = [(name, [])]
exported (AvailTC parent names) = [(name, [parent | name /= parent]) | name <- names]

-- | The modules whose orphan instances an import of this one makes visible.
orphans :: ModIface -> [Module]
orphans interface = [mi_module interface | mi_orphan (mi_final_exts interface)] ++ dep_orphs (mi_deps interface)

-- | Built-in syntax, which needs no export to be used.
tuples :: [Name]
tuples =
  map getName $
    [tupleTyCon boxity width | boxity <- [Boxed, Unboxed], width <- [0 .. 64]]
      ++ map cTupleTyCon (0 : [2 .. 64])
      ++ map sumTyCon [2 .. 63]

mentions :: [Token] -> [Name]
mentions tokens = [name | Reference name <- tokens]

-- | The declarations of some names, and of all that those mention.
closure :: Fixities -> Map Name [Token] -> [Name] -> Ghc (Map Name [Token])
closure _ done [] = pure done
closure fixities done (name : rest)
  | name `Map.member` done = closure fixities done rest
  | otherwise = do
      thing <- maybe (liftIO (die ("no declaration of " ++ getOccString name))) pure =<< lookupName name
      let row = declaration fixities thing
      closure fixities (Map.insert name row done) (mentions row ++ rest)
