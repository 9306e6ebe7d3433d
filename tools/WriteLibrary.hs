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
import GHC.Builtin.Types (cTupleTyCon, sumTyCon, tupleTyCon)
import GHC.Core.FamInstEnv (famInstEnvElts, fi_fam, fi_tys)
import GHC.Core.FVs (orphNamesOfTypes)
import GHC.Core.InstEnv (instEnvElts, is_cls_nm, is_tys)
import GHC.Driver.Env (hscEPS, hsc_units)
import GHC.Driver.Main (hscGetModuleInterface)
import GHC.Types.Avail (AvailInfo (..))
import GHC.Types.Basic (Boxity (..))
import GHC.Types.Name (getOccString, isValName, nameOccName)
import GHC.Types.Name.Set (nameSetElemsStable)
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
      bundled = byName (filter isBundled installed)
      others = byName (filter (not . isBundled) installed) `Map.difference` bundled
  interfaces <- forM bundled (liftIO . hscGetModuleInterface session . listed)
  loaded <- liftIO (hscEPS session)
  let number home = printf "%03d" (Map.findIndex (nameOf home) bundled) :: String
      key name = number (nameModule name) ++ local name
      spell (Word text) = text
      spell (Reference name) = key name
      spell (Home home) = number home
      fixities name = mi_fix_fn (mi_final_exts (interfaces Map.! nameOf (nameModule name))) (nameOccName name)
      importable = [(listed each, interfaces Map.! name) | (name, each) <- Map.toList bundled, exposed each]
      exports = [(home, export) | (home, interface) <- importable, export <- concatMap exported (mi_exports interface)]
      inside home = nameOf home `Map.member` bundled
      -- containers and text also have instances of the classes of template-haskell and binary.
      staysInside = all (inside . nameModule) . mentions
      ofClasses = sortOn stable (filter (staysInside . classInstance) (instEnvElts (eps_inst_env loaded)))
      ofFamilies = sortOn stable (filter (staysInside . familyInstance fixities) (famInstEnvElts (eps_fam_inst_env loaded)))
      stable :: NamedThing thing => thing -> String
      stable = key . getName
      classRows = map classInstance ofClasses
      familyRows = map (familyInstance fixities) ofFamilies
      heads = [(is_cls_nm each, is_tys each) | each <- ofClasses] ++ [(fi_fam each, fi_tys each) | each <- ofFamilies]
      owners =
        Map.fromListWith
          Set.union
          [(key name, Set.singleton (key owner)) | (owner, types) <- heads, name <- nameSetElemsStable (orphNamesOfTypes types)]
      moduleRow (name, each) = number (listed each) : describe name each ++ sort (map number (filter inside (orphans (interfaces Map.! name))))
      exportRow (home, (name, parent)) = [number home ++ local name, number (nameModule name)] ++ map key parent
  entities <- closure fixities Map.empty (tuples ++ map (fst . snd) exports ++ mentions (concat (classRows ++ familyRows)))
  pure
    [ ("modules", map moduleRow (Map.toList bundled)),
      ("unbundled", map (uncurry describe) (Map.toList others)),
      ("exports", Map.elems (Map.fromListWith max [(take 1 row, row) | row <- map exportRow exports])),
      ("entities", [key name : map spell row | (name, row) <- Map.toList entities]),
      ("instances", map (map spell) classRows),
      ("equations", map (map spell) familyRows),
      ("mentions", [name : Set.toList found | (name, found) <- Map.toList owners])
    ]
  where
    isBundled each = unitPackageNameString (package each) `elem` bundledPackages
    nameOf = moduleNameString . moduleName
    byName modules = Map.fromList [(nameOf (listed each), each) | each <- sortOn exposed modules]
    local name = (if isValName name then '\'' else '.') : spaceless (getOccString name)
    spaceless name = if name == "(# #)" then "MkSolo#" else name
    describe name each = [name, unitPackageIdString (package each), if exposed each then "exposed" else "hidden"]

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
