export type { FileStore, StoredFile } from './files/file-store';
export { storeFor } from './files/store-for';
export { objectEncoder } from './warehouse/json-lines';
export { applyLocally, locateWarehouse, openWarehouse } from './warehouse/open-warehouse';
export type {
  Load,
  QueryPage,
  QueryValue,
  Target,
  Warehouse,
  WarehouseLocation,
} from './warehouse/warehouse';
