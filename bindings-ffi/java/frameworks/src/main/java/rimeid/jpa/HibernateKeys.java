package rimeid.jpa;

import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import org.hibernate.engine.spi.SharedSessionContractImplementor;
import org.hibernate.generator.AnnotationBasedGenerator;
import org.hibernate.generator.GeneratorCreationContext;
import org.hibernate.id.IdentifierGenerator;

/** Keeps a class that Hibernate must be able to build out of the API. */
final class HibernateKeys {
  private HibernateKeys() {}

  /** What {@link GeneratedId} means to Hibernate 6 and 7. */
  public static final class Generator
      implements IdentifierGenerator, AnnotationBasedGenerator<GeneratedId> {
    private static final long serialVersionUID = 1;

    /** Null where the key's type is a variable, as in a generic superclass. */
    private Class<?> type;

    /** Only for Hibernate. */
    public Generator() {}

    // Hibernate 6 has no other way to tell of the member.
    @SuppressWarnings({"deprecation", "removal"})
    @Override
    public void initialize(GeneratedId annotation, Member key, GeneratorCreationContext context) {
      var declared =
          key instanceof Field field
              ? field.getGenericType()
              : ((Method) key).getGenericReturnType();
      if (declared instanceof Class<?> known) {
        type = GeneratedIds.checked(known, key);
      }
    }

    @Override
    public Object generate(SharedSessionContractImplementor session, Object entity) {
      if (type != null) {
        return GeneratedIds.next(type);
      }
      var key = session.getEntityPersister(null, entity).getIdentifierType();
      return GeneratedIds.next(GeneratedIds.checked(key.getReturnedClass(), entity.getClass()));
    }
  }
}
